//go:build !purego

package makespan

//go:noescape
func boundChildrenVector(
	frontBounds, backBounds *int32, frontSurvivors, backSurvivors *uint64,
	times, heads, tails, frontWork, backWork *int32, machines, stride int, cutoff int32,
)
