package cli

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/fathom/fathom/internal/app/distribute/cluster"
	"github.com/fathom/fathom/internal/app/process/garbage"
	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/program"
	"github.com/fathom/fathom/tui"
)

const tokenVariable = cluster.TokenVariable

// clusterFlags are what the command line says about other machines.
type clusterFlags struct {
	listen  string
	server  *string         // it is parsed later, since the error of a flag would quote any password in it
	address cluster.Address // of server
	access  cluster.Access
	timeout time.Duration
}

func (c *clusterFlags) declare(set *pflag.FlagSet) {
	set.StringVar(&c.listen, "listen", "",
		"also hand out work, through a NATS server of its own at `ADDRESS`, such as 127.0.0.1:4222")
	set.Func("nats", "also hand out work, through the NATS server at `URL`, or several with commas between",
		func(text string) error {
			c.server = &text
			return nil
		})
	accessFlags(set, &c.access)
	parsedFlag(set, &c.timeout, "worker-timeout", "", parseTime,
		"a worker that is silent for `TIME` loses its loan (default: 10s)")
}

func accessFlags(set *pflag.FlagSet, access *cluster.Access) {
	set.StringVar(&access.CredsFile, "nats-creds", "", "log in to the NATS server with the credentials in `FILE`")
	set.StringVar(&access.CertFile, "tls-cert", "",
		"use TLS with the certificate in `FILE`: the server's with --listen, and otherwise a client certificate")
	set.StringVar(&access.KeyFile, "tls-key", "", "that certificate's key is in `FILE`")
	set.StringVar(&access.CAFile, "tls-ca", "", "trust a NATS server whose certificate is signed by the one in `FILE`")
}

// readServer parses a server's URL, and sets the login from it, or else from the environment.
func readServer(url string, access *cluster.Access) (cluster.Address, error) {
	address, login, err := cluster.ParseAddress(url)
	if err != nil {
		return address, usageError{err}
	}
	if login == (cluster.Login{}) {
		login = cluster.Login{
			User: os.Getenv(cluster.UserVariable), Password: os.Getenv(cluster.PasswordVariable),
			Token: os.Getenv(cluster.LoginTokenVariable),
		}
		if (login.User == "") != (login.Password == "") || login.User != "" && login.Token != "" {
			return address, usagef("set both %s and %s, or else only %s",
				cluster.UserVariable, cluster.PasswordVariable, cluster.LoginTokenVariable)
		}
	}
	access.Login = login
	return address, nil
}

func (c *clusterFlags) wanted() bool { return c.listen != "" || c.server != nil }

func (c *clusterFlags) check(r *request) (err error) {
	if c.server != nil {
		if c.address, err = readServer(*c.server, &c.access); err != nil {
			return err
		}
	}
	switch a := c.access; {
	case c.listen != "" && c.server != nil:
		return usagef("--listen and --nats do not go together")
	case (a.CertFile == "") != (a.KeyFile == "") || a.CertFile != "" && !c.wanted():
		return usagef("--tls-cert and --tls-key go together, and with --listen or --nats")
	case a.CAFile != "" && c.server == nil:
		return usagef("--tls-ca goes with --nats")
	case a.CredsFile != "" && c.server == nil:
		return usagef("--nats-creds goes with --nats")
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

func exposedWarning(address cluster.Address, access cluster.Access) []string {
	if !address.Exposed() || access.CAFile != "" || access.CertFile != "" { // either file turns TLS on
		return nil
	}
	return []string{fmt.Sprintf("%s does not ask for TLS, so whoever can read the network may read the login and "+
		"the instance; see tls:// and --tls-cert", address)}
}

// coordinate starts accepting workers. A token is shown only if fathom generated it.
func (j *job) coordinate() (err error) {
	c := &j.cluster
	config := cluster.Config{Access: c.access, Address: c.address, Timeout: c.timeout}
	var place string // where workers wait for this coordinator
	if c.server == nil {
		host, _ := os.Hostname() // machines that share a home folder may all listen on 0.0.0.0:4222
		place = host + " " + c.listen
		config.Listen = cluster.Listen{Address: c.listen, CertFile: c.access.CertFile, KeyFile: c.access.KeyFile}
		config.Access = cluster.Access{}
	} else {
		place = c.address.String()
	}
	config.Token, config.Version = os.Getenv(tokenVariable), programVersion()
	if config.Token == "" {
		config.Token, config.Generated = j.generatedToken(place), true
	}
	config.Command = func(address cluster.Address) string { return j.workerCommand(address, config.Access) }
	if j.coordinator, err = cluster.Coordinate(config); err != nil {
		return err
	}
	if config.Generated && j.checkpoint != "" {
		if err := cluster.SaveToken(place, config.Token); err != nil {
			j.flagNotes = append(j.flagNotes, fmt.Sprintf("the token cannot be saved (%v); for workers to rejoin "+
				"after --resume, set %s to it then", err, tokenVariable))
		}
	}
	j.flagNotes = slices.Concat(j.flagNotes, j.coordinator.Warnings(),
		exposedWarning(j.coordinator.Address(), config.Access))
	if config.Generated || !j.quiet { // nobody could join without a token that was generated
		text := "workers join with: " + format.Text(j.coordinator.Roster().Command) + "\n"
		if config.Login != (cluster.Login{}) {
			text += "put the login's secret, which fathom never prints, in place of " + hiddenSecret + "\n"
		}
		_ = write(j.streams.Err, text)
	}
	return nil
}

// generatedToken returns a new token, or after --resume the one that the workers at place still have.
func (j *job) generatedToken(place string) string {
	if j.resume == "" {
		return rand.Text()
	}
	token := cluster.SavedToken(place)
	if token == "" {
		j.flagNotes = append(j.flagNotes, "no token was saved here for this address, so the token is new; "+
			"restart any workers of the earlier run with it")
	}
	return cmp.Or(token, rand.Text())
}

const hiddenSecret = "..."

// workerCommand returns the command with which a worker joins. It has the coordinator's kind of login,
// without the secret.
func (j *job) workerCommand(address cluster.Address, access cluster.Access) string {
	var words []string
	if access.Generated {
		words = append(words, tokenVariable+"="+access.Token)
	}
	if login := access.Login; login.Token != "" {
		words = append(words, cluster.LoginTokenVariable+"="+hiddenSecret)
	} else if login != (cluster.Login{}) {
		words = append(words, cluster.UserVariable+"="+program.ShellQuote(login.User),
			cluster.PasswordVariable+"="+hiddenSecret)
	}
	words = append(words, cmp.Or(j.program, "fathom"), "work", address.String())
	for _, flag := range [][2]string{
		{"--nats-creds", access.CredsFile}, {"--tls-ca", access.CAFile},
		{"--tls-cert", access.CertFile}, {"--tls-key", access.KeyFile},
	} {
		if flag[1] != "" {
			words = append(words, flag[0], program.ShellQuote(flag[1]))
		}
	}
	return strings.Join(words, " ") + j.programArgument()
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
	accessFlags(set, &worker.Access)
	quietFlag(set, &r.quiet)
	return func(streams Streams, operands []string) (err error) {
		if worker.Address, err = readServer(operands[0], &worker.Access); err != nil {
			return err
		}
		if (worker.CertFile == "") != (worker.KeyFile == "") {
			return usagef("--tls-cert and --tls-key go together")
		}
		if worker.Token = os.Getenv(tokenVariable); worker.Token == "" {
			return usagef("set %s to the coordinator's token", tokenVariable)
		}
		worker.Instance, worker.Version = r.instance, programVersion()
		worker.Threads, worker.Memory = r.config.Settings.Threads, r.config.Memory
		log := r.newLog(streams.Err)
		worker.Logf = func(text string, args ...any) { log.say(format.Text(fmt.Sprintf(text, args...)) + "\n") }
		worker.Warn = log.warnings.print
		worker.Warn(exposedWarning(worker.Address, worker.Access)...)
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
