package engine

// A Scale maps the objective that the engine minimises, which is never negative, to the user's value,
// which may be negative or to be maximised. With the zero Scale the two are the same.
type Scale struct {
	Zero     int64 // the objective of a solution whose value is 0
	Maximise bool  // a higher value means a lower objective
	// Rounded says that values are fractions between the objectives. A solution's objective is then
	// rounded up and a bound down, and the model is a [TieBreaker].
	Rounded bool
}

// Value returns the user's value of an objective or a bound. [Infinity] stands for
// "none", and stays as it is.
func (s Scale) Value(objective int64) int64 {
	switch {
	case objective == Infinity:
		return Infinity
	case s.Maximise:
		return s.Zero - objective
	}
	return objective - s.Zero
}

// Objective is the inverse of [Scale.Value].
func (s Scale) Objective(value int64) int64 {
	switch {
	case value == Infinity:
		return Infinity
	case s.Maximise:
		return s.Zero - value
	}
	return s.Zero + value
}

// Gap returns the distance from an objective to a bound, as a fraction of the objective's value. A
// value of 0 counts as 1.
func (s Scale) Gap(objective, bound int64) float64 {
	if bound >= objective {
		return 0
	}
	value := s.Value(objective)
	return float64(objective-bound) / float64(max(value, -value, 1))
}
