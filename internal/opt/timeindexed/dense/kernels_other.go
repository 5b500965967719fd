//go:build !amd64 || purego

package dense

func pullAVX2(*int32, int, *int32, *int32, *int32, *int32) { panic("no vector kernels") }

func pushAVX2(*int32, int, *int32, *int32, *int32, *int32, *int32, *uint16, *uint8, int32) {
	panic("no vector kernels")
}
