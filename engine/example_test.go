package engine_test

import (
	"errors"
	"fmt"
	"slices"

	"github.com/fathom/fathom/engine"
)

type item struct{ weight, value int64 }

// The engine minimises, so a knapsack's objective is the value left behind.
type knapsack struct {
	capacity int64
	items    []item // best value for weight first
}

const leave, take engine.Move = 0, 1

func (knapsack) Rules() []engine.Rule {
	return []engine.Rule{{Name: "fractional", Kind: engine.Bound, Enabled: true}}
}

func (knapsack) Prepare(*engine.Host) {}

func (knapsack) Describe(move engine.Move) string { return []string{"leave", "take"}[move] }

func (k knapsack) Evaluate(solution engine.Solution) (int64, error) {
	room, left := k.pack(solution.([]engine.Move))
	if room < 0 {
		return 0, errors.New("too heavy")
	}
	return left, nil
}

func (k knapsack) pack(choices []engine.Move) (room, left int64) {
	room = k.capacity
	for i, choice := range choices {
		if choice == take {
			room -= k.items[i].weight
		} else {
			left += k.items[i].value
		}
	}
	return room, left
}

func (k knapsack) NewWalker(host *engine.Host) engine.Walker { return &packer{knapsack: k, host: host} }

type packer struct {
	knapsack
	host    *engine.Host
	choices []engine.Move
}

func (p *packer) Down(move engine.Move) { p.choices = append(p.choices, move) }

func (p *packer) Up() { p.choices = p.choices[:len(p.choices)-1] }

func (p *packer) Expand(node *engine.Node) {
	if len(p.choices) == len(p.items) {
		p.host.Offer(slices.Clone(p.choices), engine.NoRule)
		return
	}
	for _, move := range []engine.Move{take, leave} {
		if room, left := p.pack(append(p.choices, move)); room >= 0 {
			// No packing does better than one that may cut items up.
			for _, next := range p.items[len(p.choices)+1:] {
				fits := min(room, next.weight)
				room, left = room-fits, left+next.value*(next.weight-fits)/next.weight
			}
			node.Add(move, left, 0)
		}
	}
}

// A whole model: the 0-1 knapsack.
func Example() {
	model := knapsack{capacity: 10, items: []item{{3, 50}, {4, 40}, {6, 54}, {5, 10}}}
	last, err := engine.Solve(model, engine.Config{Settings: engine.Settings{Threads: 4, Strategy: engine.Best}})
	fmt.Println(last.Status(), last.Objective, last.Best, err)
	// Output: optimal 50 [1 0 1 0] <nil>
}
