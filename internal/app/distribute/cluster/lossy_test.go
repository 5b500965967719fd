package cluster

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/fathom/fathom/models"
)

// A watchedTree reports each leaf that is reached.
type watchedTree struct {
	unevenTree
	reach func(leaf treeNode)
}

func (w watchedTree) Value(n treeNode) (int64, bool) {
	value, isLeaf := w.unevenTree.Value(n)
	if isLeaf {
		w.reach(n)
	}
	return value, isLeaf
}

// relay joins two servers by a route that loses, repeats and delays messages. It counts those faults.
func relay(t *testing.T, a, b siteServer) (faults *atomic.Int64) {
	faults = new(atomic.Int64)
	var ends [2]*nats.Conn
	for i, site := range []siteServer{a, b} {
		var err error
		ends[i], err = nats.Connect(site.ClientURL(), nats.NoEcho(), nats.Timeout(patience))
		check(t, err)
		t.Cleanup(ends[i].Close)
	}
	for i, from := range ends {
		random := rand.New(rand.NewPCG(31, uint64(i)))
		_, err := from.Subscribe(">", func(message *nats.Msg) {
			forward := func() { _ = ends[1-i].PublishMsg(message) }
			switch delay := time.Duration(random.IntN(100)) * time.Millisecond; random.IntN(12) {
			case 0: // lost
			case 1:
				time.AfterFunc(delay, forward)
			case 2, 3, 4:
				forward()
				time.AfterFunc(delay, forward)
			default:
				forward()
				return
			}
			faults.Add(1)
		})
		check(t, cmp.Or(err, from.Flush()))
	}
	return faults
}

func TestNoLeafIsLostOnALossyNetwork(t *testing.T) {
	t.Parallel()
	near, far := startSite(t, "max_payload: 1KB"), startSite(t, "max_payload: 1KB")
	faults, config := relay(t, near, far), siteConfig(t, "", near)
	config.Timeout = 400 * time.Millisecond
	l := openLab(t, config)

	shape := unevenTree{height: 9}
	var reached sync.Map
	watched := models.Minimise("uneven", watchedTree{shape, func(leaf treeNode) { reached.Store(leaf, true) }})
	here, there := newTree(shape.height, 20*time.Millisecond), newTree(shape.height, time.Millisecond)
	l.spread(sleepingInstance{watched, here})
	for i := range 4 {
		w := l.worker(fmt.Sprint(i), sleepingInstance{watched, there})
		w.Address = siteConfig(t, "", far).Address
		l.startWorker(w)
	}
	l.awaitOptimum(here)

	var visit func(n treeNode)
	visit = func(n treeNode) {
		if _, ok := reached.Load(n); !ok && n.depth == shape.height {
			t.Fatalf("nobody reached leaf %d", n.id)
		}
		for _, child := range shape.Children(n) {
			visit(child)
		}
	}
	visit(shape.Root())
	if t.Logf("%d faults, %d nodes at workers", faults.Load(), there.nodes.Load()); there.nodes.Load() == 0 {
		t.Error("no worker had a loan")
	}
}
