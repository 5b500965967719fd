package beam

import (
	"slices"
	"testing"
)

func TestGrowDoublesUpToTheMost(t *testing.T) {
	for _, c := range []struct{ wanted, most, capacity int }{{4, 99, 4}, {5, 99, 8}, {5, 6, 6}, {20, 6, 20}} {
		list := Grow(append(make([]int, 0, 4), 7, 8), c.wanted, c.most)
		if cap(list) != c.capacity || !slices.Equal(list, []int{7, 8}) {
			t.Errorf("%+v: %v, with a capacity of %d", c, list, cap(list))
		}
	}
}
