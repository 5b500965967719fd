package setups

import (
	"math"

	"github.com/fathom/fathom/internal/opt/subgradient"
)

// estimatePrices guesses each job's price from a transportation problem, which spreads the jobs over equal
// periods up to the time end. Each job is stretched by the same factor to fill that time, in place of the
// changeovers. The dual has a price for the time in each period, and a job's price is its cost in its best
// period plus the price of its time there. Those dual values are far fewer than the jobs, and quick to find.
func (p *setupParts) estimatePrices(end int64, keepGoing func() bool) []float64 {
	const maxPeriods, stepsPerPeriod = 32, 32
	periods := min(maxPeriods, len(p.jobs))
	lengths, prices := make([]float64, len(p.jobs)), make([]float64, len(p.jobs))
	var total float64
	for job := range p.start {
		lengths[job] = float64(p.length(job) * min(1, p.jobs[job].Weight))
		total += lengths[job]
	}
	stretch, width := float64(end)/max(1, total), float64(end)/float64(periods)
	slope := make([]float64, periods)
	evaluate := func(timePrices []float64) (value float64) {
		for period, price := range timePrices {
			value, slope[period] = value-width*price, -width
		}
		for job, data := range p.jobs {
			length, best := lengths[job]*stretch, 0
			late, weight := (length+width)/2-float64(data.Due), float64(data.Weight)
			prices[job] = math.Inf(1)
			for period, price := range timePrices {
				if cost := weight*max(0, late+float64(period)*width) + length*price; cost < prices[job] {
					prices[job], best = cost, period
				}
			}
			value, slope[best] = value+prices[job], slope[best]+length
		}
		return value
	}
	ascent := subgradient.New(make([]float64, periods), p.meanWeight*float64(len(p.jobs))/4)
	best, highest := make([]float64, periods), math.Inf(-1)
	for step := 0; step < stepsPerPeriod*periods && keepGoing(); step++ {
		ascent.Point[periods-1] = 0 // time is free at the end, as nothing follows
		if value := evaluate(ascent.Point); value > highest {
			highest = value
			copy(best, ascent.Point)
		}
		slope[periods-1] = 0
		ascent.Step(slope)
	}
	evaluate(best)
	return prices
}
