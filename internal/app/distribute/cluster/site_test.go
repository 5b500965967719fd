package cluster

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/models"
)

func saveFile(t *testing.T, data []byte) string {
	path := filepath.Join(t.TempDir(), "file")
	check(t, os.WriteFile(path, data, 0o600))
	return path
}

// A siteServer is a stand-alone server, and its configuration file.
type siteServer struct {
	*server.Server
	file string
}

// startSite starts a stand-alone server on loopback, from the text of its configuration file.
func startSite(t *testing.T, config string, args ...any) siteServer {
	file := saveFile(t, fmt.Appendf(nil, "listen: 127.0.0.1:-1\n"+config, args...))
	options, err := server.ProcessConfigFile(file)
	check(t, err)
	options.NoSigs, options.NoLog = true, true
	site, err := server.NewServer(options)
	check(t, err)
	site.Start()
	t.Cleanup(func() { site.Shutdown(); site.WaitForShutdown() })
	if !site.ReadyForConnections(patience) {
		t.Fatal("the server does not start")
	}
	return siteServer{site, file}
}

// siteConfig is for a coordinator at the servers. login is empty, or ends with @.
func siteConfig(t *testing.T, login string, sites ...siteServer) Config {
	var hosts []string
	for _, site := range sites {
		hosts = append(hosts, site.Addr().String())
	}
	config := Config{Access: access, Command: Address.String}
	var err error
	config.Address, config.Login, err = ParseAddress(login + strings.Join(hosts, ","))
	check(t, err)
	return config
}

// solveWithWorker wants a worker to take part in a search, and the search to find the optimum.
func (l *lab) solveWithWorker(changes ...func(*Worker)) {
	l.t.Helper()
	here, there := newTree(7, 50*time.Millisecond), newTree(7, 0)
	w := l.worker("far", there.instance())
	for _, change := range changes {
		change(w)
	}
	l.spread(here.instance())
	l.startWorker(w)
	if l.awaitOptimum(here); there.nodes.Load() == 0 {
		l.t.Error("the worker had no loan")
	}
}

// wantRefusal wants a coordinator and a worker both to fail, with each of the phrases.
func wantRefusal(t *testing.T, config Config, phrases ...string) {
	t.Helper()
	_, err := Coordinate(config)
	wantError(t, err, phrases...)
	wantError(t, (&lab{Coordinator: &Coordinator{config: config}}).worker("far", nil).Work(t.Context()), phrases...)
}

func TestASitesServerNeedsNoStorageAndKeepsNothing(t *testing.T) {
	for name, config := range map[string]string{
		"no JetStream":    "# %q",
		"no memory store": "jetstream {store_dir: %q, max_memory_store: 0, max_file_store: 1MB}",
		"max_bytes_required": `jetstream {store_dir: %q}
			accounts {A {jetstream {max_bytes_required: true}, users [{user: a}]}}
			no_auth_user: a`,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			site := startSite(t, config, t.TempDir())
			openLab(t, siteConfig(t, "", site)).solveWithWorker()
			// The coordinator is still running, so this is what killing it would leave.
			if stored, err := site.Jsz(nil); err != nil || stored.Streams > 0 {
				t.Errorf("%+v, %v", stored, err)
			}
		})
	}
}

func TestTheEmbeddedServerWritesNoFiles(t *testing.T) {
	folder := t.TempDir()
	t.Setenv("TMPDIR", folder)
	openLab(t, Config{}).solveWithWorker()
	if files, err := os.ReadDir(folder); err != nil || len(files) > 0 {
		t.Error(files, err)
	}
}

func TestOtherSubscribersAreIgnored(t *testing.T) {
	for name, react := range map[string]nats.MsgHandler{
		"silent":  func(*nats.Msg) {},
		"replies": func(request *nats.Msg) { _ = request.Respond([]byte("received")) },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			site := startSite(t, "")
			monitor, err := nats.Connect(site.ClientURL())
			check(t, err)
			t.Cleanup(monitor.Close)
			_, err = monitor.Subscribe(">", react)
			check(t, cmp.Or(err, monitor.Flush()))
			config := siteConfig(t, "", site)
			config.Timeout = time.Second
			l := openLab(t, config)
			config.Timeout = 0
			_, err = Coordinate(config)
			wantError(t, err, "another search is running", "/NAME")
			l.solveWithWorker()
		})
	}
}

func TestALateReplyIsNotTakenForThatOfTheNextRequest(t *testing.T) {
	tree, l := newTree(30, time.Millisecond), openLab(t, Config{})
	l.spread(tree.instance())
	p := l.join(tree)
	check(t, p.send(p.subject(reportKind), p.inbox, p.sign(reportKind, report{Session: "earlier"})))
	if p.report(report{}).Unknown {
		t.Error("the reply is to the earlier report")
	}
}

// The instance exceeds each limit. The solution that a worker is sent as it joins exceeds the smaller.
func TestMessagesFitAnyMaxPayload(t *testing.T) {
	for limit, jobs := range map[string]int{"256KB": 2000, "1KB": 400} {
		t.Run(limit, func(t *testing.T) {
			const machines = 50
			text := fmt.Appendln(nil, jobs, machines)
			for i := range jobs * machines {
				text = fmt.Append(text, 100+treeNode{id: uint64(i)}.hash()%900, " ")
				if (i+1)%jobs == 0 {
					text = append(text, '\n')
				}
			}
			instance, err := instances.Load("-", bytes.NewReader(text), instances.Options{})
			check(t, err)
			l := openLab(t, siteConfig(t, "", startSite(t, "max_payload: %s", limit)))
			model, err := instance.NewModel(models.Options{})
			check(t, err)
			sequence := make([]int32, jobs)
			for job := range sequence {
				sequence[job] = int32(job)
			}
			config := engine.Config{Start: model.Unpack(sequence)}
			config.Settings = engine.Settings{Threads: 1, Strategy: engine.Steal, Paused: true}
			search, err := engine.Start(model, config)
			check(t, err)
			t.Cleanup(search.Stop)
			l.Distribute(Search{Instance: instance, Model: model, Config: config, Search: search})
			var loaded atomic.Bool
			w := l.worker("far", nil)
			w.Logf = func(text string, _ ...any) { loaded.CompareAndSwap(false, strings.HasPrefix(text, "joined")) }
			l.startWorker(w)
			l.await("worker with the instance", loaded.Load)
		})
	}
	wantRefusal(t, siteConfig(t, "", startSite(t, "max_payload: 100")), "max_payload of 100 bytes")
}

func TestTheSearchSurvivesTheLossOfServers(t *testing.T) {
	t.Parallel()
	var sites []siteServer
	routes := ""
	for range 3 {
		site := startSite(t, "cluster {name: site, listen: 127.0.0.1:-1, pool_size: -1, routes: [%s]}", routes)
		sites, routes = append(sites, site), routes+fmt.Sprintf("\"nats://%s\"\n", site.ClusterAddr())
	}
	const height = 11
	alone, l := newTree(height, 0), openLab(t, siteConfig(t, "", sites...))
	l.await("routes", func() bool {
		return !slices.ContainsFunc(sites, func(site siteServer) bool { return site.NumRemotes() < 2 })
	})
	l.spread(alone.instance())
	want := l.awaitOptimum(alone).Nodes

	here, there := newTree(height, 50*time.Millisecond), newTree(height, 0)
	var hurry atomic.Bool // until then the workers are slow, so that the search outlasts the failures
	dawdle := func() {
		if !hurry.Load() {
			time.Sleep(20 * time.Millisecond)
		}
	}
	l.spread(here.instance())
	for i := range 3 {
		l.startWorker(l.worker(fmt.Sprint(i), there.hooked(dawdle, func() {})))
	}
	for range 2 {
		before := there.nodes.Load()
		l.await("work", func() bool { return there.nodes.Load() >= before+30 })
		var at int
		l.await("connection", func() bool {
			at = slices.IndexFunc(sites, func(s siteServer) bool { return s.ID() == l.link.ConnectedServerId() })
			return at >= 0
		})
		sites[at].Shutdown()
		sites = slices.Delete(sites, at, at+1)
	}
	hurry.Store(true)
	l.awaitOptimum(here)
	// Nodes are searched twice only if the machine is so busy that a worker times out.
	repeated := strings.Contains(fmt.Sprint(l.Roster().Events), "silent")
	if got := here.nodes.Load() + there.nodes.Load(); got < want || got > want && !repeated {
		t.Errorf("%d nodes were searched, want %d", got, want)
	}
	l.awaitEvent("the connection to the server is lost")
	l.awaitEvent("reconnected to " + sites[0].ClientURL())
}

func TestAWorkerSaysWhyItWaits(t *testing.T) {
	site := startSite(t, "")
	config := siteConfig(t, "", site)
	w := (&lab{Coordinator: &Coordinator{config: config}}).worker("far", nil)
	w.Patience = 0
	wantError(t, w.Work(t.Context()), "no search of that name")
	site.Shutdown()
	wantError(t, w.Work(t.Context()), "cannot reach "+config.Address.String())
}

// The coordinator's goroutine is blocked, as it is while the search copies its nodes for a checkpoint.
func TestAWorkerOutwaitsABusyCoordinator(t *testing.T) {
	t.Parallel()
	const workerPatience = 2 * time.Second
	here, there := newTree(9, 20*time.Millisecond), newTree(9, 0)
	l := openLab(t, Config{Timeout: time.Second})
	observer, err := connect(l.Address(), access)
	check(t, err)
	t.Cleanup(observer.Close)
	var stalledAt atomic.Pointer[time.Time]
	outwaited, release := context.WithCancel(t.Context())
	check(t, observer.listen(observer.subject(replyKind)+".*", func(message *nats.Msg) {
		var e envelope
		if began := stalledAt.Load(); observer.verify(replyKind, message.Data, &e) == nil && e.Busy &&
			began != nil && time.Since(*began) > workerPatience+time.Second/2 {
			release()
		}
	}))
	check(t, observer.Flush())
	l.spread(here.hooked(func() {}, func() {
		if there.nodes.Load() > 0 && stalledAt.CompareAndSwap(nil, new(time.Now())) {
			<-outwaited.Done()
		}
	}))
	w := l.worker("far", there.instance())
	w.Patience = workerPatience
	l.startWorker(w)
	l.await("worker that waits", func() bool { return outwaited.Err() != nil })
	l.awaitOptimum(here)
}
