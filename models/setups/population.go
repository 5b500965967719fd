package setups

import (
	"math"
	"math/rand/v2"
	"slices"
	"sort"
	"sync"

	"github.com/fathom/fathom/engine"
)

// A population holds good sequences that differ from each other, for a memetic algorithm (Moscato 1989). A child
// runs one parent for a stretch of time and another for the rest, and is then annealed briefly. That
// combines the good parts of sequences which no series of small moves connects. It is safe for concurrent use.
type population struct {
	*annealer
	mu      sync.Mutex
	members []*member // by cost
	barren  int       // children since one was admitted
	// The latest paths of a bound, and those that are yet to be tried. They have good batches, which
	// annealing is slow to find by itself.
	paths, untried [][]int32
}

// A member does not change.
type member struct {
	order sequence
	cost  int64
	ends  []int64
	// traits has the family that runs at each of equally spaced times, or without families each job's predecessor.
	traits []int32
}

// These were tuned empirically on instances with families.
const (
	populationSize   = 16
	similarTraits    = 10 // two sequences are similar if at most 1/similarTraits of their traits differ
	childMovesPerJob = 100
	// A child's heat is drawn between these.
	minChildHeat, maxChildHeat = 0.1, 0.6
	// After maxBarren children in vain, the population starts again from restartPaths of the maxPaths.
	maxBarren, restartPaths, maxPaths = 150, 3 * populationSize, 256
)

func (p *population) newMember(order sequence) *member {
	s := newTimedSequence(p.machine, order)
	m := &member{order: order, cost: s.total(), ends: s.ends[1:], traits: make([]int32, len(order))}
	for i, job := range order {
		if p.family == nil {
			m.traits[job] = s.order[i]
		} else {
			m.traits[i] = p.family[order[m.positionAt(m.ends[len(order)-1]/int64(len(order))*int64(i))]]
		}
	}
	return m
}

// positionAt returns the position of the job that is running at a time, or of the last job.
func (m *member) positionAt(time int64) int {
	position, _ := slices.BinarySearch(m.ends, time)
	return min(position, len(m.ends)-1)
}

func (m *member) resembles(other *member) bool {
	differences := 0
	for i, trait := range m.traits {
		if trait != other.traits[i] {
			differences++
		}
	}
	return differences*similarTraits <= len(m.traits)
}

// admit adds a sequence, unless a similar one is as good. It replaces the similar ones, or else the worst.
func (p *population) admit(order sequence) {
	m := p.newMember(order)
	p.mu.Lock()
	defer p.mu.Unlock()
	p.barren++
	place := sort.Search(len(p.members), func(i int) bool { return p.members[i].cost > m.cost })
	if place >= populationSize || slices.ContainsFunc(p.members[:place], m.resembles) {
		return
	}
	p.members = slices.Insert(slices.DeleteFunc(p.members, m.resembles), place, m)
	p.members, p.barren = p.members[:min(len(p.members), populationSize)], 0
}

// addPath keeps a path of a relaxation as the start of a child.
func (p *population) addPath(path []int32) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.paths = append(p.paths[max(0, len(p.paths)+1-maxPaths):], path)
	p.untried = append(p.untried[max(0, len(p.untried)+1-restartPaths):], path)
}

// nextPath returns the start of the next child, in which jobs may repeat or be missing.
func (p *population) nextPath(random *rand.Rand, incumbent sequence) []int32 {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.barren >= maxBarren && len(p.paths) > 0 {
		p.members, p.barren = nil, 0
		for range restartPaths {
			p.untried = append(p.untried, p.paths[random.IntN(len(p.paths))])
		}
	}
	if last := len(p.untried) - 1; last >= 0 && (len(p.members) < populationSize || random.IntN(2) == 0) {
		path := p.untried[last]
		p.untried = p.untried[:last]
		return path
	}
	// The incumbent joins late, or its children would soon crowd out all others.
	if len(p.members) == 0 || p.barren == maxBarren/4 {
		return incumbent
	}
	return p.cross(random)
}

// cross returns a path that follows one random member between two times, and another before and after.
func (p *population) cross(random *rand.Rand) []int32 {
	first := random.IntN(len(p.members))
	second := (first + 1 + random.IntN(max(1, len(p.members)-1))) % len(p.members)
	outer, inner := p.members[first], p.members[second]
	from, to := outer.ends[random.IntN(len(outer.ends))], outer.ends[random.IntN(len(outer.ends))]
	if from > to {
		to = p.horizon
	}
	return slices.Concat(outer.order[:outer.positionAt(from)], inner.order[inner.positionAt(from):inner.positionAt(to)],
		outer.order[outer.positionAt(to):])
}

// breed makes children for about the given number of annealing moves, and offers each.
func (p *population) breed(host *engine.Host, moves int, seed uint64, keepGoing func() bool) {
	defer host.CountTimeAs(host.CountTimeAs(engine.Heuristics))
	host.Charge(ruleCrossover)
	host.SetPhase("crossing sequences")
	random, each := rand.New(rand.NewPCG(seed, 1)), childMovesPerJob*len(p.jobs)
	for ; moves > 0 && keepGoing(); moves -= each {
		start := p.repaired(p.nextPath(random, host.Best().(sequence)))
		heat := minChildHeat * math.Pow(maxChildHeat/minChildHeat, random.Float64())
		child := p.run(start, each, heat, random.Uint64(), keepGoing)
		p.admit(child)
		host.Offer(child, ruleCrossover)
	}
}
