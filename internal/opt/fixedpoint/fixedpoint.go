// Package fixedpoint lets a bound from fractional prices be worked out in integers,
// so that no rounding error can prove anything.
package fixedpoint

import "math"

// A Scale holds costs times 2 to its power, which may be negative.
type Scale int

// Scaled rounds a cost down to the scale. It saturates far above any table's range.
func (s Scale) Scaled(cost int64) int64 {
	if s < 0 {
		return cost >> -s
	}
	return min(cost, 1<<62>>s) << s
}

// Price puts a fractional cost on the scale.
func (s Scale) Price(cost float64) float64 { return math.Ldexp(cost, int(s)) }

// Unscaled returns the least cost whose scaled value can be the given one or more.
func (s Scale) Unscaled(value int64) int64 {
	if value = max(0, value); s < 0 {
		return min(value, 1<<62>>-s) << -s
	}
	return (value + 1<<s - 1) >> s
}

// Limit is the least scaled value that proves a cost of at least the goal.
func (s Scale) Limit(goal int64) int64 { return s.Scaled(goal-1) + 1 }

// Divisor returns the largest unit in which all the times are whole, or 0 if all are 0.
func Divisor(times ...int64) (divisor int64) {
	for _, time := range times {
		for time != 0 {
			divisor, time = time, divisor%time
		}
	}
	return divisor
}
