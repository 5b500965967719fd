package cluster

import (
	"math/big"
	"testing"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
)

// A tiedTree has values that differ by 1e-15 or less, and so all round to one objective.
type tiedTree struct{ unevenTree }

func (tiedTree) ExactValue(n treeNode) *big.Rat {
	value := big.NewRat(int64(n.hash()), 1<<24)
	return value.Add(value.Mul(value, big.NewRat(1, 1e15)), big.NewRat(4, 3))
}

// Better is needed because the wrapper would hide it.
func (s sleepingModel) Better(a, b engine.Solution) bool {
	return s.Model.(engine.TieBreaker).Better(a, b)
}

func TestAWorkersSolutionWinsANearTie(t *testing.T) {
	const height = 7
	tied := models.Minimise("tied", tiedTree{unevenTree{height: height}})
	here, there := newTree(height, 20*time.Millisecond), newTree(height, 0)
	l := openLab(t, Config{})
	l.spread(sleepingInstance{tied, here})
	l.await("first solution", func() bool { return l.search.Snapshot().Best != nil })
	l.startWorker(l.worker("quick", sleepingInstance{tied, there}))
	last, err := l.search.Wait()
	check(t, err)
	model, _ := tied.NewModel(models.Options{})
	result, err := models.NewResult(tied, model, last)
	check(t, err)
	if got, want := 1+int64(result.State.(treeNode).hash()), here.optimum(here.Root()); got != want {
		t.Errorf("the best leaf has %d, want %d; the worker took %d nodes", got, want, there.nodes.Load())
	}
}
