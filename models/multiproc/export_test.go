package multiproc

import (
	"math/rand/v2"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
)

// RandomInstance is full of ties and zeros. Some have times beyond 32 bits.
func RandomInstance(random *rand.Rand, n, machines int) *Instance {
	longest := []int64{3, 5, 20, 1 << 33}[random.IntN(4)]
	widest := max(1+random.IntN(machines), 1+random.IntN(machines))
	least, tasks := int64(min(1, random.IntN(3))), make([]Task, n)
	for i := range tasks {
		tasks[i] = Task{least + random.Int64N(longest), 1 + random.IntN(widest)}
	}
	return Must(machines, tasks...)
}

// Must is for tests' own data.
func Must(machines int, tasks ...Task) *Instance {
	in, err := New(tasks, machines, models.Labels{})
	if err != nil {
		panic(err)
	}
	return in
}

// BestCompletion tries every order that begins with the moves.
func (in *Instance) BestCompletion(moves []engine.Move) int64 {
	return bruteForce(make([]int64, in.machines), in.tasks, moves)
}

func bruteForce(skyline []int64, tasks []Task, moves []engine.Move) int64 {
	best := engine.Infinity
	placed := make([]bool, len(tasks))
	var extend func(depth int, free []int64)
	extend = func(depth int, free []int64) {
		done := true
		for i, task := range tasks {
			if placed[i] || task.Processing == 0 {
				continue
			}
			done = false
			if free[len(free)-1] < best && (depth >= len(moves) || int(moves[depth]) == i) {
				next := slices.Clone(free)
				for k := range task.Size {
					next[k] = free[task.Size-1] + task.Processing
				}
				slices.Sort(next)
				placed[i] = true
				extend(depth+1, next)
				placed[i] = false
			}
		}
		if done {
			best = min(best, free[len(free)-1])
		}
	}
	extend(0, skyline)
	return best
}
