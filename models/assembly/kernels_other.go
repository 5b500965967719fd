//go:build !amd64 || purego

package assembly

func packForwardsAVX2(*int32, int, *int16, *int16)  { panic("no vector kernels") }
func packBackwardsAVX2(*int32, int, *int16, *int16) { panic("no vector kernels") }
func weighAVX2(*int32, int, *int16, *int16)         { panic("no vector kernels") }
