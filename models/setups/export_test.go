package setups

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
)

// RandomInstance is full of ties and zeros, and has no triangle inequality. Some
// have times too large for an exact grid, or weights too large for its scale.
func RandomInstance(random *rand.Rand, n int) *Instance {
	pick := func(choices ...int64) int64 { return choices[random.IntN(len(choices))] }
	least, longest, setup := pick(0, 0, 1, 17), pick(2, 6, 40), pick(1, 4, 30)
	unit, weight := pick(1, 1, 1, 1, 1, 1, 6, 1_000_003), pick(1, 1, 1, 1, 1<<24)
	time := func(from, below int64) int64 {
		if unit > 100 && random.IntN(4) > 0 {
			return from*unit + random.Int64N(below*unit)
		}
		return (from + random.Int64N(below)) * unit
	}
	jobs, rows := make([]Job, n), byArc[int64](n)
	for j := range jobs {
		jobs[j] = Job{time(least, longest), time(-1, int64(n)*(least+longest)/2+2), weight * random.Int64N(4)}
		for _, row := range rows {
			row[j] = time(0, setup)
		}
	}
	in, err := New(jobs, rows[n], rows[:n], models.Labels{})
	if err != nil {
		panic(err)
	}
	return in
}

// Watched is an instance that knows its latest model, whose grid gives windows their meaning.
type Watched struct {
	*Instance
	latest *model
}

// NewModel implements [models.Instance].
func (w *Watched) NewModel(options models.Options) (models.Model, error) {
	m, err := w.Instance.NewModel(options)
	w.latest, _ = m.(*model)
	return m, err
}

// BestCompletion tries every sequence that obeys the moves.
func (w *Watched) BestCompletion(moves []engine.Move) int64 {
	n, best := int32(len(w.jobs)), engine.Infinity
	obeys := func(order []int32, gridTime int64) bool {
		job, before := order[len(order)-1], append([]int32{n}, order...)[len(order)-1]
		for depth, move := range moves {
			d := decode(move)
			if d.kind == runNext && depth == len(order)-1 && d.job != job || d.job == job &&
				(d.kind == endBy && gridTime > int64(d.other) || d.kind == endAfter && gridTime <= int64(d.other) ||
					d.kind == requireArc && d.other != before || d.kind == forbidArc && d.other == before) {
				return false
			}
		}
		return true
	}
	unit, ticks := int64(1), int64(1)
	if len(moves) > 0 && w.latest.root != nil {
		unit, ticks = w.latest.root.Unit, int64(w.latest.root.Ticks)
	}
	var extend func(order []int32, last int32, time, gridTime, cost int64)
	extend = func(order []int32, last int32, time, gridTime, cost int64) {
		if len(order) == int(n) {
			best = min(best, cost)
		}
		for job := int32(0); job < n && cost < best; job++ {
			data := w.jobs[job]
			step := w.setups[last][job] + data.Processing
			longer, gridEnd := append(order, job), gridTime+max(1, step/unit*ticks)
			if !slices.Contains(order, job) && obeys(longer, gridEnd) {
				extend(longer, job, time+step, gridEnd, cost+data.Weight*max(0, time+step-data.Due))
			}
		}
	}
	extend(make([]int32, 0, n), n, 0, 0, 0)
	return best
}

// ShareAllPricing has threads share even the smallest tables, until the result is called.
func ShareAllPricing() (restore func()) {
	before := sharedArcs
	sharedArcs = 0
	return func() { sharedArcs = before }
}

// RoundCoarsely gives large times a small grid until the test ends. That is quicker, and a
// harder test of the rounding.
func RoundCoarsely(t *testing.T) {
	before := coarseTimes
	coarseTimes = 256
	t.Cleanup(func() { coarseTimes = before })
}
