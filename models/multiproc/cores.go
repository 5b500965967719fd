package multiproc

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/fathom/fathom/engine"
)

// A core is the instance without the tasks below some size. Its widest tasks then
// have nothing to run beside, and go first, so it shrinks from both ends. Where the
// gap comes from how a few middling tasks pair up, a core has the same gap and a far
// smaller tree.
type core struct {
	*shop
	scales []*scale
	known  int64 // a makespan that it can reach
}

var coreRules = [ruleCount]bool{rulePreemptive: true, ruleIdleFits: true, ruleRemembered: true, ruleSymmetry: true}

// mostInCore is beyond what a search can finish.
const mostInCore = 48

// newCores lists them from the smallest, which has only the tasks that can pair up at all.
func newCores(in *Instance) (cores []*core) {
	var sizes []int
	for _, task := range in.tasks {
		if 2*task.Size <= in.machines && task.Processing > 0 {
			sizes = append(sizes, task.Size)
		}
	}
	slices.Sort(sizes)
	for _, size := range slices.Backward(slices.Compact(sizes)) {
		s := newShop(in, size, true)
		if len(s.ranked) > mostInCore {
			break
		}
		cores = append(cores, &core{shop: s, known: engine.Infinity})
	}
	return cores
}

// raiseFloor gives a budget of nodes to each core that could still raise the floor,
// up to the first that uses it all.
func (m *model) raiseFloor(host *engine.Host, budget int64) {
	host.Charge(ruleCores)
	for _, c := range m.cores {
		if len(c.first)+len(c.ranked) == len(c.tasks) {
			budget /= 4 // the tree searches this one too, though for a less ambitious target
		}
		if c.known > m.floor && c.scales == nil {
			c.scales = c.rootScales(host.Continue)
		}
		if c.known > m.floor && len(c.ranked) > 0 {
			_, reached := c.anneal(c.widestFirst(), m.floor, int(budget/16), 1, m.random.Uint64(), host.Continue)
			c.known = min(c.known, reached)
		}
		for left := budget; m.floor < min(c.known, host.Cutoff()); {
			target := m.floor + (min(c.known, host.Cutoff())-1-m.floor)/2
			host.SetPhase(fmt.Sprintf("fitting a core of %d tasks into %d", len(c.ranked), target))
			found := c.search(host, target, &left)
			if found != nil {
				if c.known = c.makespan(c.firstSkyline(), found); len(c.whole(found)) == len(c.tasks) {
					host.Offer(c.whole(found), ruleCores)
				}
				continue
			} else if left < 0 || !host.Continue() {
				return
			}
			m.floor = target + 1
			host.RaiseBound(m.floor, engine.NoRule)
		}
	}
}

// search returns an order that ends by the target. If it returns none and has budget
// left, there is none.
func (c *core) search(host *engine.Host, target int64, budget *int64) order {
	memory := newMemory(host, c.shop, &coreRules)
	defer memory.Release()
	at := newCursor(c.shop, &coreRules, c.scales, memory, host.Continue, func(engine.RuleID) {})
	defer func() { c.scales = at.rack.scales }()
	var stack []child
	var dive func() bool
	dive = func() bool {
		if len(at.path) == len(at.ranked) {
			return at.skyline()[at.machines-1] <= target
		}
		if *budget--; *budget < 0 || !host.Continue() {
			return false
		}
		if _, rejected := at.reject(target + 1); rejected {
			return false
		}
		base := len(stack)
		stack = at.children(stack, target+1)
		open := slices.DeleteFunc(stack[base:], func(next child) bool { return next.cut })
		slices.SortStableFunc(open, func(a, b child) int { return cmp.Compare(b.bound, a.bound) })
		for stack = stack[:base+len(open)]; len(stack) > base; at.up() {
			at.down(stack[len(stack)-1].task)
			if stack = stack[:len(stack)-1]; dive() {
				return true
			}
		}
		return false
	}
	if dive() {
		return append(order{}, at.path...)
	}
	return nil
}

func (s *shop) rootScales(goOn func() bool) []*scale {
	if c := s.solvePreemptive(s.ranked, nil, goOn); c != nil {
		return []*scale{c, s.areaScale()}
	}
	return []*scale{s.areaScale()}
}
