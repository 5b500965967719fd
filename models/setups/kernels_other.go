//go:build !amd64 || purego

package setups

func labelAVX2(_, _, _ *int32, _ int, _ *int32, _ int, _ *int32, _, _, _ int32) int32 {
	panic("no vector kernels")
}
