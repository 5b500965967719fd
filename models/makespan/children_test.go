package makespan

import (
	"math/rand/v2"
	"testing"

	"github.com/fathom/fathom/engine"
)

// randomNode has some jobs at each end, or none, and at least one that remains.
func randomNode(random *rand.Rand, jobs, machines int) trail[int32] {
	times := newRows[int64](jobs, machines)
	for _, row := range times {
		for k := range row {
			row[k] = random.Int64N(100)
		}
	}
	var path []engine.Move
	for _, job := range random.Perm(jobs)[:random.IntN(jobs)] {
		path = append(path, encode(int32(job), end(random.IntN(2))))
	}
	return newTrail(newShop[int32](times), path)
}

// This holds the vector kernel, or under FATHOM_KERNELS=plain its twin, to the definition.
func TestChildrenGetTheirOwnMachineBounds(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		node := randomNode(random, 1+random.IntN([]int{4, 140}[random.IntN(2)]), 1+random.IntN(12))
		s, b := node.shop, newBrancher(node.shop, true)
		own, _ := s.machineBound(&node.partial)
		cutoff := own + random.Int32N(150)
		chosen, count := b.branch(&node.partial, int64(cutoff))
		var survivors [2]int
		for job := range int32(s.jobs) {
			for at := range end(2) {
				survives := false
				if node.remaining.Has(job) {
					node.Down(encode(job, at))
					want, _ := s.machineBound(&node.partial)
					node.Up()
					if survives = want < cutoff; b.bounds[at][job] != want {
						t.Fatalf("job %d at end %d of %v: got %d, want %d",
							job, at, node.moves, b.bounds[at][job], want)
					}
				}
				if b.survivors[at].Has(job) != survives {
					t.Fatalf("job %d at end %d of %v: it should survive: %t", job, at, node.moves, survives)
				} else if survives {
					survivors[at]++
				}
			}
		}
		if count != survivors[chosen] || count > survivors[chosen.other()] {
			t.Fatalf("end %d with %d survivors was chosen of %v", chosen, count, survivors)
		}
	}
}

func TestTheDearBoundRestsOnlyWhereItDoesNotPay(t *testing.T) {
	p := newPayoff(3)
	for i := range 2000 {
		for depth, pruned := range []bool{i%2 == 0, false} {
			if p.visit(depth) {
				p.countTry(depth, 20, pruned)
			}
		}
		for range 200 {
			p.visit(2)
		}
	}
	if paying, idle := p.depths[0], p.depths[1]; paying.tries < 1900 || idle.tries > 20 {
		t.Errorf("%d tries where half prune, and %d where none does", paying.tries, idle.tries)
	}
}

func TestTheDearBoundRestsWithoutWaitingForAReview(t *testing.T) {
	// A thread that steals its work can reach a depth late, when reviews are far apart.
	p := newPayoff(2)
	for range 1_000_000 {
		p.visit(0)
	}
	for range 1_000_000 {
		if p.visit(1) {
			p.countTry(1, 20, false)
		}
	}
	if tries := p.depths[1].tries; tries != 1 {
		t.Errorf("%d tries at a depth where one shows that they do not pay", tries)
	}
}

func BenchmarkBoundChildren(b *testing.B) {
	node := randomNode(rand.New(rand.NewPCG(1, 3)), 20, 20)
	brancher := newBrancher(node.shop, true)
	for b.Loop() {
		brancher.boundChildren(&node.partial, [2][]int32{node.work, node.work}, 2000)
	}
}
