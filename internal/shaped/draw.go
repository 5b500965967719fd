package shaped

import (
	"math"
	"math/bits"
	"math/rand/v2"
)

// A drawer draws one instance of a shape.
type drawer struct {
	Shape
	*rand.Rand
}

func (s Shape) drawer() drawer { return drawer{s, rand.New(rand.NewPCG(s.Seed, 0))} }

// about draws uniformly within the fraction spread of mean.
func (d drawer) about(mean, spread float64) float64 { return mean * (1 + spread*(2*d.Float64()-1)) }

func (d drawer) length() float64 {
	length := d.Unit * math.Exp(d.Skew*d.NormFloat64())
	if d.Float64() < d.Long {
		length *= 6
	}
	return length
}

// positive rounds a time, to at least 1.
func positive(time float64) int64 { return max(1, int64(math.Round(time))) }

// repeat draws count jobs, or draws Products of them and picks count from those.
func repeat[T any](d drawer, count int, draw func() T) []T {
	jobs := make([]T, count)
	for j := range jobs {
		if d.Products > 0 && j >= d.Products {
			jobs[j] = jobs[d.IntN(d.Products)]
		} else {
			jobs[j] = draw()
		}
	}
	d.Shuffle(count, func(i, j int) { jobs[i], jobs[j] = jobs[j], jobs[i] })
	return jobs
}

// Shop returns a flow shop's times, by job and then machine.
func (s Shape) Shop(jobs int) [][]int64 { return s.drawer().times(jobs) }

func (d drawer) times(jobs int) [][]int64 {
	rates := make([]float64, d.Machines)
	for machine := range rates {
		rates[machine] = d.about(1, d.Imbalance)
	}
	rates[d.IntN(d.Machines)] *= d.Outlier
	times := make([][]int64, jobs)
	for j, product := range repeat(d, jobs, func() (row []float64) {
		length := d.length()
		for _, rate := range rates {
			if d.Float64() < d.Zeros {
				rate = 0
			}
			row = append(row, d.about(length*rate, d.Spread))
		}
		return row
	}) {
		times[j] = make([]int64, d.Machines)
		for machine, time := range product {
			if time > 0 {
				times[j][machine] = positive(d.about(time, d.Noise))
			}
		}
	}
	return times
}

// Line returns an assembly line's times, by task and then worker, with -1 where a worker cannot do a
// task, and its precedences as pairs of task indices. The first worker can do every task.
func (s Shape) Line(tasks int) (times [][]int64, arcs [][2]int) {
	d := s.drawer()
	times = d.times(tasks)
	for task, row := range times {
		for worker, time := range row {
			if time == 0 && worker > 0 {
				row[worker] = -1
			}
		}
		for before := max(0, task-d.Reach); before < task; before++ {
			if d.Float64() < d.Density {
				arcs = append(arcs, [2]int{before, task})
			}
		}
	}
	return times, arcs
}

// An Order is a job with a due date.
type Order struct{ Processing, Release, Due, Weight int64 }

// Orders returns jobs for Machines parallel machines.
func (s Shape) Orders(jobs int) []Order { return s.drawer().orders(jobs, s.Machines) }

func (d drawer) orders(jobs, machines int) []Order {
	orders := repeat(d, jobs, func() Order {
		length := d.length()
		weights := [...]int64{
			Unweighted: 1, Classes: pick[int64](d.Rand, 1, 1, 2, 5), Uniform: 1 + d.Int64N(10),
			Proportional: positive(5 * length / d.Unit),
		}
		return Order{Processing: positive(length), Weight: weights[d.Weights]}
	})
	var work float64
	for j := range orders {
		orders[j].Processing = positive(d.about(float64(orders[j].Processing), d.Noise))
		work += float64(orders[j].Processing)
	}
	for j := range orders {
		fraction := d.Float64()
		if days := float64(d.DueDates); days > 0 {
			fraction = math.Ceil(fraction*days) / days
		}
		due := fraction * d.Horizon * work / float64(machines)
		orders[j].Due, orders[j].Release = int64(due), int64(due*d.Releases*d.Float64())
	}
	return orders
}

// Changeovers returns jobs for one machine, with no releases, and the setups: initial[j] before job j
// if it is the first, and between[i][j] from job i to job j.
func (s Shape) Changeovers(jobs int) (orders []Order, initial []int64, between [][]int64) {
	d := s.drawer()
	d.Releases = 0
	orders = d.orders(jobs, 1)
	families, family := jobs, d.Perm(jobs)
	if d.Families > 0 {
		families = d.Families
		for j := range family {
			family[j] = d.IntN(families)
		}
	}
	byFamily := d.familySetups(families)
	after := func(from int) []int64 {
		row := make([]int64, jobs)
		for j := range row {
			row[j] = int64(math.Round(d.about(byFamily[from][family[j]], d.Noise)))
		}
		return row
	}
	for j := range jobs {
		between = append(between, after(family[j]))
		between[j][j] = 0
	}
	return orders, pick(d.Rand, make([]int64, jobs), after(0)), between
}

func (d drawer) familySetups(families int) [][]float64 {
	points := make([][3]float64, families) // each family's settings, from 0 to 1
	for i := 0; i < families && d.Setups >= Plane; i++ {
		points[i] = [3]float64{d.Float64(), d.Float64(), d.Float64()}
	}
	setups := make([][]float64, families)
	for from, a := range points {
		setups[from] = make([]float64, families)
		for to, b := range points {
			distance := 3 * float64(from-to) / float64(families)
			differs := func(setting int) float64 { // if it has three values
				return min(1, math.Abs(math.Floor(3*a[setting])-math.Floor(3*b[setting])))
			}
			factors := [...]float64{
				Arbitrary: 2 * d.Float64(), Constant: 1, Ordered: max(0.25, distance+0.5), Distance: math.Abs(distance),
				Plane: 2 * math.Hypot(a[0]-b[0], a[1]-b[1]), Uphill: max(5*(b[0]-a[0]), a[0]-b[0]),
				Attributes: 0.85*differs(0) + 0.45*differs(1) + 0.2*differs(2),
				Nested:     max(1.3*differs(0), 0.45*differs(1), 0.05),
			}
			if from != to {
				setups[from][to] = factors[d.Setups] * d.Severity * d.Unit
			}
		}
	}
	return setups
}

// A Task needs Size machines at the same time.
type Task struct {
	Processing int64
	Size       int
}

// Queue returns multiprocessor tasks, and the number of machines.
func (s Shape) Queue(count int) (tasks []Task, machines int) {
	d := s.drawer()
	machines = 2 * d.Machines
	if d.Sizes == Single {
		machines = d.Machines
	}
	tasks = repeat(d, count, func() Task {
		sizes := [...]int{
			AnySize: 1 + d.IntN(machines), PowersOfTwo: 1 << d.IntN(max(1, bits.Len(uint(machines))-1)),
			Narrow: 1 + d.IntN(max(1, machines/3)), NearlyHalf: max(1, machines/2-d.IntN(1+machines/4)), Single: 1,
		}
		return Task{positive(d.length()), sizes[d.Sizes]}
	})
	for j := range tasks {
		tasks[j].Processing = positive(d.about(float64(tasks[j].Processing), d.Noise))
	}
	return tasks, machines
}
