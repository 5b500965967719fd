package tsp

import (
	"math"
	"slices"
)

// firstTour improves a nearest-neighbour tour by local search. It fails if that still uses a missing road.
func (t *salesman) firstTour() (*node, bool) {
	tour := []int{0}
	for rest := set(1)<<len(t.names) - 2; rest != 0; rest &^= 1 << tour[len(tour)-1] {
		from, next := tour[len(tour)-1], rest.first()
		for city := range rest.all() {
			if t.penalisedDistance(from, city) < t.penalisedDistance(from, next) {
				next = city
			}
		}
		tour = append(tour, next)
	}
	for t.improve(tour) {
	}
	n := t.child(t.Root(), "")
	for i, city := range tour {
		next := tour[(i+1)%len(tour)]
		if t.distances[city][next] == missing {
			return nil, false
		}
		if !n.fixed[city].has(next) {
			n.fixDirected(edge{city, next})
		}
	}
	return n, true
}

// penalisedDistance makes a missing road longer than any tour.
func (t *salesman) penalisedDistance(from, to int) int64 {
	if t.distances[from][to] == missing {
		return math.MaxInt64 / (2 * maxCities)
	}
	return t.distances[from][to]
}

// improve tries to reverse each stretch of the tour (2-opt), and to move up to three cities from one end
// of it to the other (Or-opt). It reports whether the tour became shorter.
func (t *salesman) improve(tour []int) (improved bool) {
	length := func(tour []int) (total int64) {
		for i, city := range tour {
			total += t.penalisedDistance(city, tour[(i+1)%len(tour)])
		}
		return total
	}
	shortest, trial := length(tour), make([]int, len(tour))
	for from := 1; from < len(tour); from++ {
		for to := from + 2; to <= len(tour); to++ {
			for _, shift := range []int{0, 1, 2, 3, to - from - 1, to - from - 2, to - from - 3} {
				copy(trial, tour)
				if stretch := trial[from:to]; shift == 0 {
					slices.Reverse(stretch)
				} else if shift > 0 && shift < len(stretch) {
					copy(stretch[copy(stretch, tour[from+shift:to]):], tour[from:from+shift])
				}
				if total := length(trial); total < shortest {
					shortest, improved = total, true
					copy(tour, trial)
				}
			}
		}
	}
	return improved
}
