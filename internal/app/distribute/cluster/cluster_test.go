package cluster

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/distribute/roster"
	"github.com/fathom/fathom/models"
)

const patience = 30 * time.Second

var access = Access{Token: "the right token", Version: "1.0"}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// An unevenTree has nodes that sleep, and bounds that prune nothing. A third of its nodes have no children.
type unevenTree struct {
	height       int
	pause        time.Duration
	nodes, slept *atomic.Int64
}

type treeNode struct {
	id    uint64
	depth int
}

func (n treeNode) hash() uint64 {
	return (n.id*0x9E3779B97F4A7C15 ^ n.id>>3) * 0xBF58476D1CE4E5B9 >> 40
}

func newTree(height int, pause time.Duration) unevenTree {
	return unevenTree{height, pause, new(atomic.Int64), new(atomic.Int64)}
}

func (unevenTree) Root() treeNode                   { return treeNode{} }
func (unevenTree) Bound(treeNode) int64             { return 1 }
func (unevenTree) Label(n treeNode) string          { return fmt.Sprint(n.id) }
func (u unevenTree) Value(n treeNode) (int64, bool) { return 1 + int64(n.hash()), n.depth == u.height }

func (u unevenTree) Children(n treeNode) []treeNode {
	if n.depth == u.height || n.depth > 1 && n.hash()%3 == 0 {
		return nil
	}
	return []treeNode{{3*n.id + 1, n.depth + 1}, {3*n.id + 2, n.depth + 1}, {3*n.id + 3, n.depth + 1}}
}

func (u unevenTree) optimum(n treeNode) int64 {
	best, solution := u.Value(n)
	if !solution {
		best = engine.Infinity
	}
	for _, child := range u.Children(n) {
		best = min(best, u.optimum(child))
	}
	return best
}

// The sleep is in the walker, since a tree's Children is also called on the way down to a node.
type (
	sleepingInstance struct {
		models.Instance
		tree unevenTree
	}
	sleepingModel struct {
		models.Model
		tree unevenTree
	}
	sleepingWalker struct {
		engine.Walker
		tree unevenTree
	}
)

func (u unevenTree) instance() models.Instance {
	shape := unevenTree{height: u.height} // Minimise reads all of its data, and the counters change
	return sleepingInstance{models.Minimise("uneven", shape), u}
}

func (s sleepingInstance) Fingerprint() string { return fmt.Sprint(s.tree.height) }

func (s sleepingInstance) NewModel(options models.Options) (models.Model, error) {
	model, err := s.Instance.NewModel(options)
	return sleepingModel{model, s.tree}, err
}

func (s sleepingModel) NewWalker(host *engine.Host) engine.Walker {
	return sleepingWalker{s.Model.NewWalker(host), s.tree}
}

func (s sleepingWalker) Expand(node *engine.Node) {
	began := time.Now()
	time.Sleep(s.tree.pause)
	s.tree.slept.Add(int64(time.Since(began)))
	s.tree.nodes.Add(1)
	s.Walker.Expand(node)
}

// A hookedInstance calls expand before each node, and pack before it packs a solution.
type (
	hookedInstance struct {
		sleepingInstance
		expand, pack func()
	}
	hookedModel struct {
		models.Model
		hooks hookedInstance
	}
	hookedWalker struct {
		engine.Walker
		expand func()
	}
)

func (u unevenTree) hooked(expand, pack func()) models.Instance {
	return hookedInstance{u.instance().(sleepingInstance), expand, pack}
}

func (h hookedInstance) NewModel(options models.Options) (models.Model, error) {
	model, err := h.sleepingInstance.NewModel(options)
	return hookedModel{model, h}, err
}

func (h hookedModel) Pack(best engine.Solution) []int32 { h.hooks.pack(); return h.Model.Pack(best) }

func (h hookedModel) NewWalker(host *engine.Host) engine.Walker {
	return hookedWalker{h.Model.NewWalker(host), h.hooks.expand}
}

func (h hookedWalker) Expand(node *engine.Node) { h.expand(); h.Walker.Expand(node) }

// A lab is a coordinator with a server of its own on loopback.
type lab struct {
	*Coordinator
	t       testing.TB
	search  *engine.Search
	workers sync.WaitGroup
}

func openLab(t testing.TB, config Config) *lab {
	config.Token, config.Version, config.Command = cmp.Or(config.Token, access.Token), access.Version, Address.String
	if config.Address.servers == nil {
		config.Listen.Address = "127.0.0.1:0"
	}
	coordinator, err := Coordinate(config)
	check(t, err)
	l := &lab{Coordinator: coordinator, t: t}
	t.Cleanup(func() {
		l.workers.Wait() // first, or a worker that is leaving waits a second for its reply
		l.Close()
	})
	return l
}

// spread begins a search on one thread.
func (l *lab) spread(instance models.Instance) {
	model, err := instance.NewModel(models.Options{})
	check(l.t, err)
	config := engine.Config{Settings: engine.Settings{Threads: 1, Strategy: engine.Steal}}
	search, err := engine.Start(model, config)
	check(l.t, err)
	l.search = search
	l.t.Cleanup(search.Stop)
	l.Distribute(Search{Instance: instance, Model: model, Config: config, Search: search})
}

func (l *lab) worker(name string, instance models.Instance) *Worker {
	return &Worker{
		Access: l.config.Access, Address: l.Address(), Name: name, Instance: instance, Threads: 1, Memory: 16 << 20,
		Patience: patience, Logf: func(string, ...any) {}, Warn: func(...string) {},
		joinWait: 200 * time.Millisecond,
	}
}

// startWorker runs a worker until the test ends, or until it is told to leave.
func (l *lab) startWorker(w *Worker) (leave func()) {
	ctx, leave := context.WithCancel(l.t.Context())
	l.workers.Go(func() {
		if err := w.Work(ctx); err != nil && ctx.Err() == nil {
			l.t.Error(err)
		}
	})
	return leave
}

func (l *lab) await(what string, holds func() bool) {
	l.t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			l.t.Fatalf("no %s: %+v", what, l.Roster())
		}
	}
}

func (l *lab) awaitEvent(text string) {
	l.t.Helper()
	l.await("event "+text, func() bool {
		return slices.ContainsFunc(l.Roster().Events,
			func(e roster.Event) bool { return strings.Contains(e.Text, text) })
	})
}

func (l *lab) awaitOptimum(tree unevenTree) *engine.Snapshot {
	l.t.Helper()
	l.await("end", func() bool { return l.search.Snapshot().StoppedBy != "" })
	last, err := l.search.Wait()
	if want := tree.optimum(tree.Root()); err != nil || last.Status() != engine.Optimal || last.Objective != want {
		l.t.Fatalf("%s at %d, want %d: %v", last.Status(), last.Objective, want, err)
	}
	return last
}

func TestEveryNodeIsSearchedOnce(t *testing.T) {
	alone, l := newTree(9, 0), openLab(t, Config{})
	l.spread(alone.instance())
	want := l.awaitOptimum(alone).Nodes

	here, there := newTree(9, 10*time.Millisecond), newTree(9, 200*time.Microsecond)
	l.spread(here.instance())
	leave := l.startWorker(l.worker("early", there.instance()))
	l.await("work", func() bool { return there.nodes.Load() > 20 })
	leave()
	for i := range 3 {
		w := l.worker(fmt.Sprint(i), there.instance())
		w.Threads = 1 + i
		l.startWorker(w)
	}
	if last := l.awaitOptimum(here); last.Nodes != want || here.nodes.Load()+there.nodes.Load() != want {
		t.Errorf("%d counted, %d here and %d there; want %d", last.Nodes, here.nodes.Load(), there.nodes.Load(), want)
	}
}

func TestPauseAndStopReachTheWorkers(t *testing.T) {
	there, l := newTree(30, time.Millisecond), openLab(t, Config{})
	l.spread(newTree(30, time.Millisecond).instance())
	l.startWorker(l.worker("far", there.instance()))
	moves := func() bool {
		before := there.nodes.Load()
		time.Sleep(100 * time.Millisecond)
		return there.nodes.Load() > before
	}
	for _, paused := range []bool{false, true, false} {
		settings := l.search.Snapshot().Settings
		settings.Paused = paused
		check(t, l.search.Set(settings))
		l.await(fmt.Sprint("worker with paused ", paused), func() bool { return moves() != paused })
	}
	l.await("row", func() bool {
		machines := l.Roster().Machines
		return len(machines) == 1 && machines[0].Name == "far" && machines[0].Threads == 1 && machines[0].Rate > 0
	})
	l.search.Stop()
	l.await("stop", func() bool { return !moves() })
}

func TestASitesServerCarriesSearchesByName(t *testing.T) {
	server, err := StartServer(Listen{Address: "127.0.0.1:0"}, access.Token, t.Logf)
	check(t, err)
	t.Cleanup(server.Close)
	for height, name := range map[int]string{6: "/one", 7: "/two"} {
		address, _, err := ParseAddress(server.Address.String() + name)
		check(t, err)
		here, there, l := newTree(height, 20*time.Millisecond), newTree(height, 0), openLab(t, Config{Address: address})
		if _, err := Coordinate(l.config); err == nil || !strings.Contains(err.Error(), "another search is running") {
			t.Error(err)
		}
		l.spread(here.instance())
		l.startWorker(l.worker("far", there.instance()))
		if l.awaitOptimum(here); there.nodes.Load() == 0 {
			t.Error("the worker had no part")
		}
	}
}

// BenchmarkSleepingWorkers gives the share of 100 workers' time that is spent in nodes, from the start of
// the search to its end.
func BenchmarkSleepingWorkers(b *testing.B) {
	const workers = 100
	tree, l := newTree(16, 10*time.Millisecond), openLab(b, Config{})
	for i := range workers {
		l.startWorker(l.worker(fmt.Sprint(i), tree.instance()))
	}
	time.Sleep(time.Second)
	for b.Loop() {
		l.spread(tree.instance())
		<-l.search.Done()
	}
	b.ReportMetric(100*float64(tree.slept.Load())/float64(b.Elapsed())/(workers+1), "%efficiency")
	parts := 0
	for _, m := range l.Roster().Machines {
		parts += m.Parts
	}
	b.ReportMetric(float64(parts)/workers, "parts/worker")
}

// BenchmarkReports has 100 workers report without a pause. They and the server share the cores.
func BenchmarkReports(b *testing.B) {
	const workers = 100
	tree, l := newTree(30, 100*time.Millisecond), openLab(b, Config{})
	l.spread(tree.instance())
	var group sync.WaitGroup
	var sent atomic.Int64
	var all []*puppet
	for range workers {
		all = append(all, l.join(tree))
	}
	b.ResetTimer()
	for _, p := range all {
		group.Go(func() {
			for sent.Add(1) <= int64(b.N) {
				p.report(report{})
			}
		})
	}
	group.Wait()
	b.ReportMetric(float64(b.N)/b.Elapsed().Seconds(), "reports/s")
}
