//go:build !amd64 || purego

package simd

func hasAVX2() bool { return false }

func scanPointsAVX2(*int32, int, *int32, int) int { panic("no vector kernels in this build") }
