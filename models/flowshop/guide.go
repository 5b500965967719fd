package flowshop

import (
	"math"
	"math/rand/v2"

	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/cpu/simd"
)

// A guide ranks partial sequences of one length for the beam search. After
// Libralesso et al. (2022), it adds to the flow so far a charge for the time that
// machines have stood idle, which every remaining job pays for:
//
//	score = flow + idleRate × idle time + sizeRate × cost of not going shortest first
//
// Both terms are linear in the front and in the jobs placed, so one pass scores
// all children. Scores only rank, so float32 serves for times of any size.
type guide struct {
	jobs, machines, stride int
	times                  [][]float32 // by job
	grid                   []float32   // see shop
	importance             []float32   // of each machine's idle time; they sum to 1
	traits                 []traits    // by job
	idleFactor, sizeRate   float64

	// For the present length.
	idleRate  float64
	remaining float64
	weights   []float32 // by machine
	bias      []float32 // by job
}

// traits are what a job adds to a score wherever it stands, or a sum of those.
type traits struct {
	load  float64 // its times, weighted by importance
	size  float64 // its mean time
	delay float64 // what it and all other jobs cost each other when sorted by size
}

// The guide's constants come from a search over Taillard's instances outside the
// benchmark suites. Each round varies them a little, to find other sequences.
const (
	usualIdleFactor = 1.2
	usualSizeRate   = 0.12
	usualTilt       = 0.4 // how much more an early machine's idle time matters
	earlyIdlePower  = 0.2 // how much more it matters early in the sequence
)

func newGuide[T simd.Int](s *shop[T], random *rand.Rand) *guide {
	vary := func(usual float64) float64 { return usual * (0.8 + 0.4*random.Float64()) }
	g := &guide{
		jobs: s.jobs, machines: s.machines, stride: s.stride,
		times: newRows[float32](s.jobs, s.machines), grid: make([]float32, len(s.grid)),
		importance: make([]float32, s.machines), traits: make([]traits, s.jobs),
		idleFactor: vary(usualIdleFactor), sizeRate: vary(usualSizeRate),
		weights: make([]float32, s.machines), bias: make([]float32, s.stride),
	}
	machines, tilt := float64(s.machines), vary(usualTilt)
	for k := range s.machines {
		g.importance[k] = float32((1 + tilt*(1-(2*float64(k)+1)/machines)) / machines)
		for job, times := range s.times {
			g.times[job][k], g.grid[k*s.stride+job] = float32(times[k]), float32(times[k])
			g.traits[job].load += float64(g.importance[k]) * float64(times[k])
		}
	}
	var shorter float64
	for rank, job := range s.shortestFirst() {
		size := float64(s.tails[job][0]) / machines
		g.traits[job].size, g.traits[job].delay = size, shorter+float64(s.jobs-rank)*size
		shorter += size
	}
	return g
}

// aim sets the guide to score sequences of the given length.
func (g *guide) aim(length int) {
	g.remaining = float64(g.jobs - length)
	g.idleRate = g.idleFactor * g.remaining * math.Pow(float64(g.jobs)/float64(length), earlyIdlePower)
	for k, importance := range g.importance {
		g.weights[k] = float32(g.idleRate) * importance
	}
	g.weights[g.machines-1]++ // the new job's own completion time
	for job, t := range g.traits {
		g.bias[job] = float32(g.worth(t))
	}
}

func (g *guide) worth(t traits) float64 {
	return g.sizeRate*(g.remaining*t.size-t.delay) - g.idleRate*t.load
}

// scoreChildren writes what appending each job adds to a node's score, and sets
// the job's bit in passed if that is under limit. Placed jobs are scored too.
func (g *guide) scoreChildren(scores []float32, passed bitset.Set, front []float32, limit float32) {
	if simd.AVX2 {
		scoreChildrenAVX2(&scores[0], &passed[0], &g.bias[0], &g.grid[0], &front[0], &g.weights[0], g.machines, g.stride, limit)
	} else {
		g.scoreChildrenPlain(scores, passed, front, limit)
	}
}

func (g *guide) scoreChildrenPlain(scores []float32, passed bitset.Set, front []float32, limit float32) {
	clear(passed)
	for job, times := range g.times {
		score, end := g.bias[job], float32(0)
		for k, time := range times {
			end = max(end, front[k]) + time
			score += float32(g.weights[k] * end) // the conversion forbids a fused multiply-add
		}
		if scores[job] = score; score < limit {
			passed.Flip(int32(job))
		}
	}
}
