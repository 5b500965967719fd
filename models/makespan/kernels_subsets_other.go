//go:build !amd64 || purego

package makespan

const noAVX2 = "no AVX2 kernels in this build"

func addJob16(_, _, _ *uint16, _ *int, _ int)           { panic(noAVX2) }
func addJob32(_, _, _ *int32, _ *int, _ int)            { panic(noAVX2) }
func raiseWork16(_, _ *int32, _ *uint16, _ *int, _ int) { panic(noAVX2) }
func raiseWork32(_, _, _ *int32, _ *int, _ int)         { panic(noAVX2) }
func prefetchBytes(_ *byte, _ int)                      { panic(noAVX2) }
