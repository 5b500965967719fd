//go:build !amd64 || purego

package makespan

const noAVX2 = "no AVX2 kernels in this build"

func addJobVector(_, _, _ *uint16, _ *int, _ int)                    { panic(noAVX2) }
func raiseWorkVector(_, _ *int32, _ *uint16, _ *int, _ int, _ int32) { panic(noAVX2) }
func prefetchEntries(_ *uint16, _ int)                               { panic(noAVX2) }
