//go:build !amd64 || purego

package setups

func labelAVX2(_, _, _ *int32, _ int, _ *int32, _ int, _ *int32, _, _, _ int32) int32 {
	panic("no vector kernels")
}

func scanRowAVX2(_, _, _ *float32, _ *int32, _ int, _ float32, _ int32) int {
	panic("no vector kernels")
}

func relaxRowsAVX2(_, _, _ *int32, _ int, _ *int32, _, _ int32) bool { panic("no vector kernels") }

func lowerByArcsAVX2(_, _, _, _ *int32, _ int) { panic("no vector kernels") }
