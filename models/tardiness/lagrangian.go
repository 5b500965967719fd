package tardiness

import (
	"cmp"
	"math"
	"slices"
)

// pricing is lb4's scratch memory. Each vector has a λ for each job and then a γ.
type pricing struct {
	prices, slope, heading []float64
	kept                   []float64 // the λ of the highest bound
	ranked                 []int
}

// lb4 prices tardiness ≥ end − due at λ and end ≥ release + processing at γ. For
// any 0 ≤ γ ≤ λ ≤ weight,
//
//	Σ weight × tardiness  ≥  Σ (λ − γ) × end + γ × (release + processing) − λ × due.
//
// The prices move by average-direction steps (Sherali and Ulular 1989): each
// bisects the subgradient and the step before.
func (b *bounder) lb4(weights []float64) (highest float64) {
	const steps = 24
	n, heaviest := len(b.jobs), slices.Max(weights)
	zeros := func(old []float64, size int) []float64 { return append(old[:0], make([]float64, size)...) }
	b.prices, b.slope, b.heading, b.kept, b.ranked = zeros(b.prices, 2*n), zeros(b.slope, 2*n), zeros(b.heading, 2*n), zeros(b.kept, n), b.ranked[:0]
	for j, weight := range weights {
		b.prices[j], b.ranked = weight/2, append(b.ranked, j)
	}
	for stride, step := 0.4*heaviest*math.Sqrt(float64(n)), 0; step < steps; stride, step = 0.85*stride, step+1 {
		if value := b.pricedBound(); value > highest {
			highest = value
			copy(b.kept, b.prices)
		}
		keep := length(b.slope) / length(b.heading)
		for i, slope := range b.slope {
			b.heading[i] = slope + keep*b.heading[i]
		}
		scale := stride / length(b.heading)
		for j, weight := range weights {
			b.prices[j] = min(weight, max(0, b.prices[j]+scale*b.heading[j]))
			b.prices[n+j] = min(b.prices[j], max(0, b.prices[n+j]+scale*b.heading[n+j]))
		}
	}
	return highest
}

// length is never quite zero.
func length(vector []float64) float64 {
	squares := 1e-18
	for _, value := range vector {
		squares += value * value
	}
	return math.Sqrt(squares)
}

// pricedBound bounds the weighted ends as Eastman, Even and Isaacs (1964) do: in
// order of weight over processing, a job ends on average at
//
//	first free + work up to and with it / machines + processing × (machines − 1) / (2 × machines).
func (b *bounder) pricedBound() float64 {
	n, machines := len(b.jobs), float64(len(b.free))
	rate := func(j int) float64 {
		if b.jobs[j].Processing == 0 {
			return math.Inf(1)
		}
		return (b.prices[j] - b.prices[n+j]) / float64(b.jobs[j].Processing)
	}
	slices.SortFunc(b.ranked, func(x, y int) int { return cmp.Compare(rate(y), rate(x)) })
	var work, value, size float64
	for _, j := range b.ranked {
		job := &b.jobs[j]
		processing, due, soonest := float64(job.Processing), float64(job.Due), float64(job.Release+job.Processing)
		work += processing
		end := float64(b.free[0]) + work/machines + processing*(machines-1)/(2*machines)
		b.slope[j], b.slope[n+j] = end-due, soonest-end
		value += b.prices[j]*(end-due) + b.prices[n+j]*(soonest-end)
		size += b.prices[j] * (end + math.Abs(due) + soonest)
	}
	return safely(value, size)
}
