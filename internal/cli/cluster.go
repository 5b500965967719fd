package cli

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"time"

	"github.com/spf13/pflag"

	"github.com/fathom/fathom/internal/app/distribute/cluster"
	"github.com/fathom/fathom/internal/app/process/garbage"
	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/tui"
)

const tokenVariable = "FATHOM_TOKEN"

// clusterFlags are what the command line says about other machines.
type clusterFlags struct {
	listen  cluster.Listen
	server  *cluster.Address
	caFile  string
	timeout time.Duration
}

func (c *clusterFlags) declare(set *pflag.FlagSet) {
	set.StringVar(&c.listen.Address, "listen", "",
		"also hand out work, through a NATS server of its own at `ADDRESS`, such as 127.0.0.1:4222")
	set.Func("nats", "also hand out work, through the NATS server at `URL`", func(text string) error {
		address, err := cluster.ParseAddress(text)
		c.server = &address
		return err
	})
	set.StringVar(&c.listen.CertFile, "tls-cert", "", "with --listen, use TLS with the certificate in `FILE`")
	set.StringVar(&c.listen.KeyFile, "tls-key", "", "with --listen, that certificate's key is in `FILE`")
	caFlag(set, &c.caFile)
	parsedFlag(set, &c.timeout, "worker-timeout", "", parseTime,
		"a worker that is silent for `TIME` loses its loan (default: 10s)")
}

func caFlag(set *pflag.FlagSet, path *string) {
	set.StringVar(path, "tls-ca", "", "trust a NATS server whose certificate is signed by the one in `FILE`")
}

func (c *clusterFlags) wanted() bool { return c.listen.Address != "" || c.server != nil }

func (c *clusterFlags) check(r *request) error {
	switch {
	case c.listen.Address != "" && c.server != nil:
		return usagef("--listen and --nats do not go together")
	case (c.listen.CertFile == "") != (c.listen.KeyFile == "") || c.listen.CertFile != "" && c.listen.Address == "":
		return usagef("--tls-cert and --tls-key go together, and with --listen")
	case c.caFile != "" && c.server == nil:
		return usagef("--tls-ca goes with --nats")
	case c.wanted() && r.options.HeuristicOnly:
		return usagef("--heuristic-only grows no tree to hand out")
	case c.wanted() && r.tree != "":
		return usagef("--tree would lack the nodes of other machines")
	}
	return nil
}

// programVersion tells builds apart, where Go has stamped them.
func programVersion() string {
	version := report.Version()
	if info, ok := debug.ReadBuildInfo(); ok && version == "(devel)" {
		for _, setting := range info.Settings {
			if setting.Key == "vcs.revision" {
				version += " " + setting.Value
			}
		}
	}
	return version
}

func exposedWarning(address cluster.Address) []string {
	if !address.Exposed() {
		return nil
	}
	return []string{fmt.Sprintf("%s has no TLS, so whoever can read the network can read the token and the instance; "+
		"see --tls-cert", address)}
}

// coordinate starts accepting workers. A token is shown only if it was generated here.
func (j *job) coordinate() (err error) {
	config := cluster.Config{Listen: j.cluster.listen, Timeout: j.cluster.timeout}
	config.Access = cluster.Access{Token: os.Getenv(tokenVariable), CAFile: j.cluster.caFile, Version: programVersion()}
	if j.cluster.server != nil {
		config.Address = *j.cluster.server
	}
	prefix := ""
	if config.Token == "" {
		config.Token = rand.Text()
		prefix = tokenVariable + "=" + config.Token + " "
	}
	config.Command = func(address cluster.Address) string {
		return prefix + cmp.Or(j.program, "fathom") + " work " + address.String() + j.programArgument()
	}
	if j.coordinator, err = cluster.Coordinate(config); err != nil {
		return err
	}
	j.flagNotes = append(j.flagNotes, exposedWarning(j.coordinator.Address())...)
	if prefix != "" || !j.quiet { // nobody could join without a token that was generated
		_ = write(j.streams.Err, "workers join with: "+format.Text(j.coordinator.Roster().Command)+"\n")
	}
	return nil
}

// distribute makes the workers join a search, if there are to be any.
func (j *job) distribute(run *session.Run) {
	if j.coordinator != nil {
		run.Roster = j.coordinator.Roster
		j.coordinator.Distribute(cluster.Search{
			Instance: run.Instance, Options: run.Options, Model: run.Model, Config: run.Config, Search: run.Search,
		})
	}
}

func workCommand(set *pflag.FlagSet, r *request) action {
	host, _ := os.Hostname()
	worker := &cluster.Worker{Patience: cluster.DefaultPatience}
	threadsFlag(set, &r.config.Settings.Threads)
	memoryFlag(set, r)
	set.StringVar(&worker.Name, "name", fmt.Sprint(host, ":", os.Getpid()),
		"appear on the dashboard as `NAME` (default: the host and the process)")
	parsedFlag(set, &worker.Patience, "patience", "", parseTime,
		"give up when no coordinator has answered for `TIME` (default: 2m)")
	caFlag(set, &worker.CAFile)
	quietFlag(set, &r.quiet)
	return func(streams Streams, operands []string) (err error) {
		if worker.Address, err = cluster.ParseAddress(operands[0]); err != nil {
			return usageError{err}
		}
		if worker.Token = os.Getenv(tokenVariable); worker.Token == "" {
			return usagef("set %s to the coordinator's token", tokenVariable)
		}
		worker.Instance, worker.Version = r.instance, programVersion()
		worker.Threads, worker.Memory = r.config.Settings.Threads, r.config.Memory
		log := r.newLog(streams.Err)
		worker.Logf = func(text string, args ...any) { log.say(format.Text(fmt.Sprintf(text, args...)) + "\n") }
		printWarnings(streams.Err, exposedWarning(worker.Address)...)
		garbage.Allow(worker.Memory, worker.Threads)
		session.MakeRoomFor(worker.Threads)
		ctx, stop := catchSignals()
		defer stop()
		if err = worker.Work(ctx); errors.Is(err, context.Canceled) {
			return tui.ErrInterrupted
		}
		return err
	}
}
