package flowshop

import (
	"math"
	"math/rand/v2"

	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/cpu/simd"
)

// An evaluation ranks the prefixes of one length for the beam search. After Libralesso et al. (2022),
// it adds to the flow so far a penalty for the machines' idle time, which delays every remaining job:
//
//	score = flow + idleRate × idle time + sizeRate × cost of not going shortest first
//
// Both terms are linear in the front and in the jobs placed, so one pass scores all children. Scores
// only rank, so float32 suffices for times of any size.
type evaluation struct {
	jobs, machines, stride int
	times                  [][]float32 // by job
	grid                   []float32   // see shop
	importance             []float32   // of each machine's idle time; they sum to 1
	terms                  []jobTerms  // by job
	idleFactor, sizeRate   float64
	// The score is blended with the position bound, which has the fraction trust. The duals are by the
	// number of remaining jobs.
	duals []*dual
	trust float64

	// For the current length.
	idleRate  float64
	remaining float64
	weights   []float32 // by machine
	bias      []float32 // by job
}

// jobTerms are what a job adds to a score regardless of its position, or a sum of those.
type jobTerms struct {
	load  float64 // its times, weighted by importance
	size  float64 // its mean time
	delay float64 // what it and all other jobs cost each other when sorted by size
	price float64 // in the position bound
}

// These constants come from a search over Taillard's instances outside the
// benchmark suites. Each round varies them a little, to find other sequences.
const (
	baseIdleFactor = 1.2  // what a unit of idle time costs each remaining job
	baseSizeRate   = 0.12 // the weight of not going shortest first
	baseTilt       = 0.4  // how much more an early machine's idle time matters
	earlyIdlePower = 0.2  // how much more it matters early in the sequence

	minVariation, variationRange = 0.8, 0.4 // a round scales each by 80 to 120 %
)

func newEvaluation[T simd.Int](s *shop[T], random *rand.Rand) *evaluation {
	vary := func(usual float64) float64 { return usual * (minVariation + variationRange*random.Float64()) }
	e := &evaluation{
		jobs: s.jobs, machines: s.machines, stride: s.stride,
		times: newRows[float32](s.jobs, s.machines), grid: make([]float32, len(s.grid)),
		importance: make([]float32, s.machines), terms: make([]jobTerms, s.jobs),
		idleFactor: vary(baseIdleFactor), sizeRate: vary(baseSizeRate),
		weights: make([]float32, s.machines), bias: make([]float32, s.stride),
	}
	machines, tilt := float64(s.machines), vary(baseTilt)
	for k := range s.machines {
		e.importance[k] = float32((1 + tilt*(1-(2*float64(k)+1)/machines)) / machines)
		for job, times := range s.times {
			e.times[job][k], e.grid[k*s.stride+job] = float32(times[k]), float32(times[k])
			e.terms[job].load += float64(e.importance[k]) * float64(times[k])
		}
	}
	var shorter float64
	for rank, job := range s.shortestFirst() {
		size := float64(s.tails[job][0]) / machines
		e.terms[job].size, e.terms[job].delay = size, shorter+float64(s.jobs-rank)*size
		shorter += size
	}
	return e
}

// blend mixes the position bound into the score. Its prices say what leaving a job for later will cost,
// which the idle time so far does not: without them a beam uses up the jobs that fit together well.
func (e *evaluation) blend(duals []*dual, trust float64) {
	e.duals, e.trust = duals, trust
	e.idleFactor, e.sizeRate = (1-trust)*e.idleFactor, (1-trust)*e.sizeRate
	for job, price := range duals[1].prices {
		e.terms[job].price = float64(price) / dualScale
	}
}

// setLength prepares to score sequences of the given length.
func (e *evaluation) setLength(length int) {
	e.remaining = float64(e.jobs - length)
	e.idleRate = e.idleFactor * e.remaining * math.Pow(float64(e.jobs)/float64(length), earlyIdlePower)
	for k, importance := range e.importance {
		e.weights[k] = float32(e.idleRate) * importance
	}
	e.weights[e.machines-1]++ // the new job's own completion time
	for job, t := range e.terms {
		e.bias[job] = float32(e.fixedScore(t))
	}
	if e.duals == nil || length == e.jobs {
		return
	}
	d := e.duals[e.jobs-length]
	for k, weight := range d.weights {
		e.weights[k] += float32(e.trust * float64(weight) / dualScale)
	}
	for job := range e.terms {
		e.bias[job] += float32(e.trust * float64(d.entries[job]-d.entries[0]) / dualScale)
	}
}

// fixedScore is the part of a score that depends on which jobs are placed, and not on their order. A
// machine's idle time is its front minus its load.
func (e *evaluation) fixedScore(t jobTerms) float64 {
	return e.sizeRate*(e.remaining*t.size-t.delay) - e.idleRate*t.load - e.trust*t.price
}

// scoreChildren writes what appending each job adds to a node's score, and sets
// the job's bit in passed if that is under limit. Placed jobs are scored too.
func (e *evaluation) scoreChildren(scores []float32, passed bitset.Set, front []float32, limit float32) {
	if simd.AVX2 {
		scoreChildrenAVX2(&scores[0], &passed[0], &e.bias[0], &e.grid[0], &front[0], &e.weights[0],
			e.machines, e.stride, limit)
	} else {
		e.scoreChildrenPlain(scores, passed, front, limit)
	}
}

func (e *evaluation) scoreChildrenPlain(scores []float32, passed bitset.Set, front []float32, limit float32) {
	clear(passed)
	for job, times := range e.times {
		score, end := e.bias[job], float32(0)
		for k, time := range times {
			end = max(end, front[k]) + time
			score += float32(e.weights[k] * end) // the conversion prevents a fused multiply-add
		}
		scores[job] = score
		if score < limit {
			passed.Flip(int32(job))
		}
	}
}
