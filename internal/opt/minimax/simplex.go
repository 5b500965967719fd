package minimax

import (
	"math"
	"slices"
)

// A Solver is the dual simplex method with generalised upper bounds (Dantzig and Van Slyke 1967). Each
// item has a key bin, which takes whatever its other bins do not. So a basis is only as large as the
// number of rows that have weight. The zero value is ready, and is for one thread.
type Solver struct {
	Problem
	// Work counts the arithmetic operations of all solves, approximately.
	Work int64

	oracle Oracle
	target float64 // a value above this rounds up to the cutoff
	tiny   float64 // a difference of costs below this is a rounding error

	rows  []row
	keys  []int   // by item
	ties  []Share // the basic bins other than the keys; there is one fewer than there are rows
	value float64 // of the basis, and so of the weights
	// inverse is that of the basis, whose columns are the value and then the ties.
	inverse [maxRows][maxRows]float64

	costs, slopes []float64 // by cell: the weighted cost, and its rate of change in this pivot
	breakpoints   []breakpoint
	assignment    []Share
}

type row struct {
	constant      float64
	costs         []float64
	weight, slope float64
}

// A breakpoint is the step length at which another bin becomes an item's cheapest.
type breakpoint struct {
	step float64
	bin  int
}

const (
	// Larger bases and longer solves cost more than they add to the bound.
	maxRows, maxPivots = 48, 400
	// A solve ends once the relaxation's optimum is known to lie in this first part of the way from the
	// bound to the cutoff. It was tuned empirically.
	closeEnough = 0.6
	// Relative errors up to this are ignored.
	tolerance = 1e-9
)

// begin gives all the weight to one row. The costs are perturbed, since ties would stall the method.
func (s *Solver) begin(p Problem, oracle Oracle, cutoff int64) {
	s.Problem, s.oracle, s.tiny = p, oracle, tolerance*float64(p.Ceiling+1)/float64(p.Items+1)/8
	s.target = float64(min(cutoff-1, p.Ceiling)) + min(0.5, 1e-3+100*s.tiny)
	s.rows, s.ties, s.assignment = s.rows[:0], s.ties[:0], s.assignment[:0]
	s.keys, s.breakpoints = resize(s.keys, p.Items), resize(s.breakpoints, p.Items)
	s.costs, s.slopes = resize(s.costs, len(p.Allowed)), resize(s.slopes, len(p.Allowed))
	for item := range p.Items { // alternately into the first and the last bin that is allowed
		bin, step := item%2*(p.Bins-1), 1-item%2*2
		for !p.Allowed[bin*p.Items+item] {
			bin += step
		}
		s.assignment = append(s.assignment, Share{item, bin, 1})
	}
	oracle.Largest(s.assignment, math.Inf(-1))
	first := s.addRow()
	first.weight = 1
	clear(s.keys)
	for bin, at := 0, 0; bin < p.Bins; bin++ {
		for item, key := range s.keys {
			noise := float64(uint32(at*at+at)*0x9e3779b1) / (1 << 32)
			if s.costs[at] = first.costs[at] + 10*s.tiny*noise; !p.Allowed[at] {
				s.costs[at] = math.Inf(1)
			}
			if s.costs[at] < s.costs[key*p.Items+item] {
				s.keys[item] = bin
			}
			at++
		}
	}
}

func resize[T any](list []T, length int) []T { return slices.Grow(list[:0], length)[:length] }

// addRow appends the row that the oracle found, and reuses the memory of one that has left.
func (s *Solver) addRow() *row {
	s.rows = slices.Grow(s.rows, 1)[:len(s.rows)+1]
	r := &s.rows[len(s.rows)-1]
	*r = row{costs: resize(r.costs, len(s.Allowed))}
	r.constant = s.oracle.WriteRow(r.costs)
	return r
}

// saving returns how much lower a row is with a tie's item in the tie's bin than in its key bin.
func (s *Solver) saving(r *row, tie Share) float64 {
	return r.costs[s.keys[tie.Item]*s.Items+tie.Item] - r.costs[tie.Bin*s.Items+tie.Item]
}

// pivot improves the weights, and reports whether another pivot is worthwhile.
func (s *Solver) pivot() bool {
	size := len(s.rows)
	s.Work += int64(size*size*size + (size+8)*len(s.Allowed))
	if size == maxRows || !s.invert() {
		return false
	}
	if s.solveBasis(); s.value > s.target {
		return false
	}
	gain := s.dropNegativeShare()
	if gain == 0 {
		gain = s.addViolatedRow()
	}
	return gain > 0 && s.step(gain)
}

// invert is Gauss-Jordan elimination in place. It reports false if the basis is singular.
func (s *Solver) invert() bool {
	size, a := len(s.rows), &s.inverse
	for i := range s.rows {
		a[i][0] = 1
		for t, tie := range s.ties {
			a[i][t+1] = s.saving(&s.rows[i], tie)
		}
	}
	var swapped [maxRows]int
	for c := range size {
		best := c
		for r := c + 1; r < size; r++ {
			if math.Abs(a[r][c]) > math.Abs(a[best][c]) {
				best = r
			}
		}
		if math.Abs(a[best][c]) < tolerance {
			return false
		}
		swapped[c] = best
		pivotRow, factor := a[c][:size], 1/a[best][c]
		a[best][c] = 1
		for k, value := range a[best][:size] {
			a[best][k], pivotRow[k] = pivotRow[k], value*factor
		}
		for r := range size {
			if factor := a[r][c]; r != c && factor != 0 {
				a[r][c] = 0
				addScaled(a[r][:size], pivotRow, -factor)
			}
		}
	}
	for c, other := range slices.Backward(swapped[:size]) {
		for r := range size {
			a[r][c], a[r][other] = a[r][other], a[r][c]
		}
	}
	return true
}

func addScaled(sums, values []float64, factor float64) {
	sums = sums[:len(values)]
	for i, value := range values {
		sums[i] += float64(factor * value) // the conversion prevents a fused multiply-add
	}
}

// solveBasis finds the assignment at which all rows are equal, and their value there.
func (s *Solver) solveBasis() {
	var solution [maxRows]float64
	for i, r := range s.rows {
		atKeys := r.constant
		for item, key := range s.keys {
			atKeys += r.costs[key*s.Items+item]
		}
		for c := range s.rows {
			solution[c] += float64(s.inverse[c][i] * atKeys)
		}
	}
	s.value, s.assignment = solution[0], s.assignment[:0]
	for item, key := range s.keys {
		s.assignment = append(s.assignment, Share{item, key, 1})
	}
	for t, tie := range s.ties {
		tie.Fraction = solution[t+1]
		s.assignment[tie.Item].Fraction -= tie.Fraction
		s.assignment = append(s.assignment, tie)
	}
}

// dropNegativeShare takes the most negative share out of the basis, and sets the rows' slopes to the
// direction that makes its bin more expensive. It returns the value's slope, or 0 if no share is negative.
func (s *Solver) dropNegativeShare() (gain float64) {
	worst := -1
	gain = tolerance
	for i, share := range s.assignment {
		if -share.Fraction > gain {
			worst, gain = i, -share.Fraction
		}
	}
	if worst < 0 {
		return 0
	}
	var slopes [maxRows]float64
	leaving := worst - s.Items
	if leaving >= 0 {
		addScaled(slopes[:], s.inverse[leaving+1][:len(s.rows)], -1)
	} else { // the key leaves, and one of the item's ties takes its place
		for t, tie := range s.ties {
			if tie.Item == worst {
				addScaled(slopes[:], s.inverse[t+1][:len(s.rows)], 1)
				leaving, s.keys[worst] = t, tie.Bin
			}
		}
	}
	for i := range s.rows {
		s.rows[i].slope = slopes[i]
	}
	s.ties = slices.Delete(s.ties, leaving, leaving+1)
	return gain
}

// addViolatedRow adds a row that is above the value, and sets the rows' slopes to the direction that
// gives it weight. It returns the value's slope, or 0 if no row is far enough above.
func (s *Solver) addViolatedRow() (gain float64) {
	enough := s.value + max(100*s.tiny, closeEnough*(s.target-s.value))
	largest := s.oracle.Largest(s.assignment, enough)
	if largest <= enough {
		return 0
	}
	size, added := len(s.rows), s.addRow()
	var slopes [maxRows]float64
	addScaled(slopes[:], s.inverse[0][:size], -1)
	for t, tie := range s.ties {
		addScaled(slopes[:], s.inverse[t+1][:size], -s.saving(added, tie))
	}
	slopes[size] = 1
	for i := range s.rows {
		s.rows[i].slope = slopes[i]
	}
	return largest - s.value
}

// step moves the weights along their slopes until a row's weight is 0, or a tie must enter the basis. It
// reports false if nothing limits the step, which only rounding errors can cause.
func (s *Solver) step(gain float64) bool {
	var steepest float64
	clear(s.slopes)
	for _, r := range s.rows {
		steepest = max(steepest, math.Abs(r.slope))
		addScaled(s.slopes, r.costs, r.slope)
	}
	limit, leaving := math.Inf(1), -1
	for i, r := range s.rows {
		if r.slope < -tolerance*steepest && r.weight/-r.slope < limit {
			limit, leaving = r.weight/-r.slope, i
		}
	}
	length, tied := s.passBreakpoints(gain, limit, steepest*s.tiny)
	if math.IsInf(length, 1) {
		return false
	}
	length = max(length, 0)
	for i := range s.rows {
		s.rows[i].weight += float64(length * s.rows[i].slope)
	}
	addScaled(s.costs, s.slopes, length)
	if last := len(s.rows) - 1; !tied {
		s.rows[leaving], s.rows[last] = s.rows[last], s.rows[leaving]
		s.rows = s.rows[:last]
	}
	return true
}

// passBreakpoints is the long-step ratio test: items change their key bins for as long as the value
// still rises. It returns the step's length, and whether a new tie ended it before the limit.
func (s *Solver) passBreakpoints(gain, limit, minSlope float64) (length float64, tied bool) {
	for item := range s.keys {
		s.findBreakpoint(item, limit, minSlope)
	}
	for {
		item, first := -1, breakpoint{step: limit}
		for i, b := range s.breakpoints {
			if b.step < first.step {
				item, first = i, b
			}
		}
		if item < 0 {
			return limit, false
		}
		gain -= s.slopes[s.keys[item]*s.Items+item] - s.slopes[first.bin*s.Items+item]
		if gain <= 0 || slices.ContainsFunc(s.ties, func(tie Share) bool { return tie.Item == item }) {
			s.ties = append(s.ties, Share{Item: item, Bin: first.bin})
			return first.step, true
		}
		s.keys[item] = first.bin
		s.findBreakpoint(item, limit, minSlope)
	}
}

func (s *Solver) findBreakpoint(item int, limit, minSlope float64) {
	key, first := s.keys[item]*s.Items+item, breakpoint{step: limit}
	cost, slope := s.costs[key], s.slopes[key]
	for bin, at := 0, item; at < len(s.costs); bin, at = bin+1, at+s.Items {
		if closing := slope - s.slopes[at]; s.costs[at]-cost < first.step*closing && closing > minSlope {
			first = breakpoint{(s.costs[at] - cost) / closing, bin}
		}
	}
	s.breakpoints[item] = first
}
