package setups

import "github.com/fathom/fathom/engine"

// polish is the paper's local search: the best exchange of two jobs until none
// helps, and then likewise of three.
func (m *model) polish(host *engine.Host, order sequence) {
	if !host.Enabled(ruleTwoThreeOpt) {
		return
	}
	host.Charge(ruleTwoThreeOpt)
	host.SetPhase("exchanging jobs")
	p := newProfile(m.machine, order)
	for _, jobs := range []int{2, 3} {
		for p.total() > 0 && p.exchangeBest(jobs, host.Continue) {
			host.Offer(p.sequence(), ruleTwoThreeOpt)
		}
	}
}

// exchangeBest makes the best exchange of two jobs or of three, if any helps.
func (p *profile) exchangeBest(jobs int, goOn func() bool) bool {
	var best [6]block
	var kept int32
	var gain int64
	try := func(before int32, blocks [6]block) {
		if change := p.change(before, blocks[:], gain); change < gain {
			best, kept, gain = blocks, before, change
		}
	}
	one := func(place int32) block { return block{place, place + 1} }
	end := p.start + 1
	for i := int32(1); i < end; i++ {
		for j := i + 1; j < end && goOn(); j++ {
			if jobs == 2 {
				try(i-1, [6]block{one(j), {i + 1, j}, one(i), {j + 1, end}})
			}
			for k := j + 1; k < end && jobs == 3; k++ {
				try(i-1, [6]block{one(j), {i + 1, j}, one(k), {j + 1, k}, one(i), {k + 1, end}})
				try(i-1, [6]block{one(k), {i + 1, j}, one(i), {j + 1, k}, one(j), {k + 1, end}})
			}
		}
	}
	if gain < 0 {
		p.apply(kept, best[:])
	}
	return gain < 0
}
