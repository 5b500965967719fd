//go:build !amd64 || purego

package simd

func hasAVX2() bool { return false }

func hasAVX512() bool { return false }

func scanPointsAVX2(*int32, int, *int32, int) int { panic("no vector kernels in this build") }

func dotAVX2(_, _ *float64, _ int) float64 { panic("no vector kernels in this build") }

func addScaledAVX2(_, _ *float64, _ int, _ float64) float64 { panic("no vector kernels in this build") }
