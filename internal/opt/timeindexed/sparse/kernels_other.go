//go:build !amd64 || purego

package sparse

const noKernels = "no vector kernels in this build"

func pullAVX2(*int32, int, *int32, *int64, *int64, *int64) { panic(noKernels) }

func pullAVX512(*int32, int, *int32, *int64, *int64, *int64) { panic(noKernels) }

func pushAVX2(*int32, int, *int32, *int64, *int64, *int64, *int64, int64) { panic(noKernels) }

func pushAVX512(*int32, int, *int32, *int64, *int64, *int64, *int64, int64) { panic(noKernels) }
