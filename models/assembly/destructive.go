package assembly

import (
	"fmt"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/dfs"
)

// The effort of the destructive bound, tuned on the Tonge and Wee-Mag lines.
const (
	// A round's nodes grow by half, up to destructiveNodes + destructiveNodesPerWidth × the beam's width.
	destructiveNodes         = 1000
	destructiveNodesPerWidth = 40
	// A proof is cheap, and the step doubles, if it takes less than 1/cheapProofShare of a round.
	cheapProofShare = 32
)

// A destructiveBound rules out cycle times from below (Klein and Scholl 1999): if a search shows that
// no line meets a cycle time, the optimum is at least one more. Far below the optimum such proofs
// take a few nodes, while the tree's own bound rises only near its end.
type destructiveBound struct {
	*depthFirst
	lowerBound int64 // no line has a shorter cycle time
	roundNodes int64
	proof      *dfs.Proof // the unfinished search that the next round continues, or nil
}

const destructiveReason = "a short cycle time takes few nodes to rule out, and that raises the lower bound"

func newDestructiveBound(l *line, uses *ruleSet, from history) *destructiveBound {
	tasks := int64(l.tasks)
	return &destructiveBound{depthFirst: newDepthFirst(l, uses, from), roundNodes: min(tasks*tasks/8, destructiveNodes)}
}

// boundRoot starts from the root's bound, which does not depend on any incumbent.
func (d *destructiveBound) boundRoot(host *engine.Host, weights []int64) {
	raiseTo := func(root *solver, by engine.RuleID) {
		if !root.failed && root.bound > d.lowerBound {
			d.lowerBound = root.bound
			host.RaiseBound(d.lowerBound, by)
		}
	}
	host.SetPhase("bounding the root")
	defer host.Charge(engine.NoRule)
	if d.uses[ruleRootBounds] {
		host.Charge(ruleRootBounds)
		raiseTo(paperRoot(host, d.line, d.longest, weights), ruleRootBounds)
	}
	if !host.Continue() {
		return
	}
	d.charge, d.keepGoing = host.Charge, host.Continue
	d.restart(d.longest)
	d.evaluate()
	d.charge = chargeNothing
	raiseTo(d.solver, d.boundBy)
}

// skipTo takes over a lower bound that another rule has proved.
func (d *destructiveBound) skipTo(lowerBound int64) {
	if d.lowerBound = max(d.lowerBound, lowerBound); d.cycle < d.lowerBound {
		d.proof = nil
	}
}

// raise spends one round's nodes, in steps that grow while proofs are cheap.
func (d *destructiveBound) raise(host *engine.Host, best *knownLine, width int, sizeFactor int64) {
	d.roundNodes = min(d.roundNodes+d.roundNodes/2+1, destructiveNodes+destructiveNodesPerWidth*int64(width))
	d.keepGoing = host.Continue
	host.Charge(ruleDestructiveBound)
	defer d.save(host)
	left := ceilDiv(d.roundNodes, sizeFactor*sizeFactor) // the nodes of a large line are expensive
	for step := int64(1); left > 0 && d.lowerBound <= d.trialCycle(best.cycle); {
		if d.proof == nil || d.cycle > d.trialCycle(best.cycle) {
			cycle := min(d.lowerBound+step-1, d.trialCycle(best.cycle))
			d.proof = d.newProof(cycle, ruleDestructiveBound, destructiveReason)
		}
		host.SetPhase(fmt.Sprintf("ruling out a cycle time of %d", d.cycle))
		nodes, longStep := left, d.cycle > d.lowerBound
		if longStep {
			nodes = left/4 + 1 // a step that is too long must not use up the round
		}
		outcome, spent := d.proof.Run(host, nodes)
		left -= spent
		switch {
		case outcome == dfs.Interrupted || outcome == dfs.OutOfBudget && !longStep:
			return
		case outcome == dfs.Exhausted:
			d.lowerBound = d.cycle + 1
			host.RaiseBound(d.lowerBound, ruleDestructiveBound)
			if spent < d.roundNodes/cheapProofShare+2 {
				step *= 2
			}
		case outcome == dfs.Found:
			best.offer(host, d.line, d.assignment(), ruleDestructiveBound)
			fallthrough
		default:
			step = max(1, step/4)
		}
		d.proof = nil
	}
}
