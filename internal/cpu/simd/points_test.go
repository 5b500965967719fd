package simd

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestScanPointsFollowsItsDefinition(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 5000 {
		size, places := 1+random.IntN(12), Lanes*random.IntN(4)
		draw := func() []int32 {
			point := make([]int32, size)
			for i := range point {
				point[i] = random.Int32N(4) - 1
			}
			return point
		}
		list, given := make([]int32, size*places), draw()
		ClearPoints(list)
		want := places
		for place := places - 1; place >= 0; place-- {
			above, below := true, false
			if random.IntN(10) > 0 {
				stored := draw()
				PutPoint(list, place, stored)
				above = false
				for i := range stored {
					above, below = above || stored[i] > given[i], below || stored[i] < given[i]
				}
			}
			if !above {
				want = -1
			} else if !below {
				want = min(want, place)
			}
		}
		got, dominated := ScanPoints(list, given)
		if got != want || dominated != (want < 0) || scanPointsPlain(list, given) != want {
			t.Fatalf("%v against %v: got %d and %d, want %d", given, list, got, scanPointsPlain(list, given), want)
		}
	}
}

func TestLargest(t *testing.T) {
	if Largest[int32]() != math.MaxInt32 || Largest[int64]() != math.MaxInt64 {
		t.Error(Largest[int32](), Largest[int64]())
	}
}
