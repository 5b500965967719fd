//go:build linux || darwin

package cli

import (
	"fmt"
	"net"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/fathom/fathom/internal/app/distribute/cluster"
	"github.com/fathom/fathom/internal/store/checkpoint"
)

func TestAWorkerNeedsOnlyThePrintedCommand(t *testing.T) {
	coordinator := play("fathom", "ta041", "--listen", "127.0.0.1:0", "--threads", "1")
	coordinator.Env = append(coordinator.Env, tokenVariable+"=")
	tm := openTerminal(t, 120, 36, coordinator)
	printed := regexp.MustCompile(tokenVariable + `=(\w+) fathom work (nats://127.0.0.1:\d+)`)
	var command []string
	tm.await("command", func(screen string) bool {
		command = printed.FindStringSubmatch(screen)
		return command != nil && strings.Contains(screen, "Machines")
	})
	stranger := startChild(t, "a guess", "fathom", "work", command[2])
	worker := startChild(t, command[1], "fathom", "work", command[2], "--name", "far", "--threads", "1")
	tm.press("", "1 worker, 1 thread", "far", "a loan of")
	if !stranger.endsWithin(patience) || !strings.Contains(stranger.stderr.String(), "refuses the token") {
		t.Error("a worker without the token was not refused")
	}
	tm.press(" ", "paused")
	tm.press("q", "interrupt")
	if !worker.endsWithin(patience) || !worker.ProcessState.Success() {
		t.Error("the worker did not end with its coordinator")
	}
}

func TestClusterFlagsThatDoNotGoTogether(t *testing.T) {
	t.Setenv(tokenVariable, "")
	for want, args := range map[string]string{
		"do not go together":       "solve bakery --listen 127.0.0.1:0 --nats 127.0.0.1:1",
		"--tls-cert and --tls-key": "solve bakery --listen 127.0.0.1:0 --tls-key key",
		"--tls-ca goes with":       "solve bakery --tls-ca ca",
		"--nats-creds goes with":   "solve bakery --nats-creds me.creds",
		"--tls-key go together":    "work 127.0.0.1:1 --tls-cert cert",
		"no tree to hand out":      "solve bakery --listen 127.0.0.1:0 --heuristic-only",
		"expected a server":        "solve bakery --nats ftp://127.0.0.1",
		"set FATHOM_TOKEN":         "work 127.0.0.1:1",
	} {
		run("", strings.Fields(args)...).want(t, exitUsage, "", want)
	}
	run("", "solve", "bakery", "--listen", "nowhere").want(t, exitFailure, "", "expected an address and a port")
}

func TestNoPasswordIsPrinted(t *testing.T) {
	site, err := server.NewServer(&server.Options{
		Host: "127.0.0.1", Port: server.RANDOM_PORT, Username: "me", Password: "hush,hush", NoSigs: true,
	})
	check(t, err)
	site.Start()
	t.Cleanup(site.Shutdown)
	if !site.ReadyForConnections(patience) {
		t.Fatal("the server does not start")
	}
	t.Setenv(tokenVariable, "hush-token")
	const command = "with: FATHOM_NATS_USER=me FATHOM_NATS_PASSWORD=... fathom work nats://HOST/big\n"
	try := func(args, want string) {
		t.Helper()
		at := strings.NewReplacer("HOST", site.Addr().String())
		got := run("", strings.Fields(at.Replace(args))...)
		if !strings.Contains(got.stderr, at.Replace(want)) || strings.Contains(got.stdout+got.stderr, "hush") {
			t.Errorf("%s: %+v, want %s", args, got, want)
		}
	}
	for args, want := range map[string]string{
		"solve bakery --json --nats nats://me:hush,hush@HOST/big": command,
		"solve bakery --nats nats://me:hush,hush2@HOST":           `refuses the user "me" or its password`,
		"work nats://me:hush,hush2@HOST":                          `refuses the user "me" or its password`,
		"solve bakery --nats nats://me:hush@HOST/a.b":             "the name of a search",
		"solve bakery --listen me:hush@HOST":                      "takes no login",
		"solve bakery nats://me:hush@HOST":                        "unexpected argument",
		"work HOST me:hush@HOST":                                  "unexpected argument",
	} {
		try(args, want)
	}
	path := filepath.Join(t.TempDir(), "run.rec")
	try("solve bakery --nats nats://me:hush,hush@HOST/big --record "+path, command)
	wantNoSecret(t, path, "hush")
	t.Setenv(cluster.PasswordVariable, "hush,hush")
	try("work HOST", "set both FATHOM_NATS_USER and")
	t.Setenv(cluster.UserVariable, "me")
	try("solve bakery --nats HOST/big", command)
}

func TestWorkersRejoinAfterResumeWithAGeneratedToken(t *testing.T) {
	t.Setenv("HOME", t.TempDir())
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	address, saved := freeAddress(), filepath.Join(t.TempDir(), "saved")
	args := []string{"ta041", "--listen", address, "-t", "1", "--speed", "1",
		"--checkpoint", saved, "--checkpoint-every", "50ms"}
	start := func(args ...string) (*terminal, string) {
		coordinator := play("fathom", args...)
		coordinator.Env = append(coordinator.Env, tokenVariable+"=")
		tm, printed := openTerminal(t, 120, 36, coordinator), regexp.MustCompile(tokenVariable+`=(\w+) fathom`)
		var token []string
		tm.await("command", func(screen string) bool {
			token = printed.FindStringSubmatch(screen)
			return token != nil || strings.Contains(screen, "1 worker")
		})
		return tm, append(token, "", "")[1]
	}
	first, token := start(args...)
	startChild(t, token, "fathom", "work", address, "--name", "far", "--threads", "1")
	first.await("worker and checkpoint", func(screen string) bool {
		_, err := os.Stat(saved)
		return err == nil && strings.Contains(screen, "1 worker")
	})
	check(t, first.process.Process.Kill())
	first.await("free port", func(string) bool {
		listener, err := net.Listen("tcp", address)
		return err == nil && listener.Close() == nil
	})
	second, _ := start(append(args, "--resume", saved)...)
	second.press("", "1 worker", "far")

	files, err := filepath.Glob(filepath.Join(filepath.Dir(saved), "saved*"))
	check(t, err)
	stored, err := checkpoint.Decode(content(t, saved))
	if check(t, err); len(files) != 1 || strings.Contains(fmt.Sprintf("%v%s", stored, content(t, saved)), token) {
		t.Errorf("the token is in or beside the checkpoint: %v", files)
	}
}
