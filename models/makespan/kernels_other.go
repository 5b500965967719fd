//go:build (!amd64 && !arm64) || purego

package makespan

func boundChildrenVector(_, _ *int32, _, _ *uint64, _, _, _, _, _ *int32, _, _ int, _ int32) {
	panic("no vector kernels in this build")
}
