//go:build !amd64 || purego

package flowshop

func boundChildrenAVX2(_, _, _, _, _, _ *int32, _, _, _, _ int, _, _ int32) {
	panic("no vector kernels in this build")
}

func scoreChildrenAVX2(_ *float32, _ *uint64, _, _, _, _ *float32, _, _ int, _ float32) {
	panic("no vector kernels in this build")
}

func applyDualsAVX2(_, _, _, _ *int32, _ int, _ *int32, _, _, _, _ int, _ int32) {
	panic("no vector kernels in this build")
}
