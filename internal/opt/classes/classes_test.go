package classes

import (
	"reflect"
	"testing"
)

func TestClasses(t *testing.T) {
	times := [][]int64{{101, 200}, {300, 5}, {100, 199}, {300, 5}, {99, 203}}
	want := &Partition{[]int32{-1, -1, -1, 1, -1}, []int32{-1, 3, -1, -1, -1}, []int32{0, 1, 2, 1, 4}}
	if got := Equal(times); !reflect.DeepEqual(got, want) {
		t.Errorf("the equal jobs are %v, want %v", got, want)
	}
	want = &Partition{[]int32{2, -1, -1, 1, 0}, []int32{4, 3, 0, -1, -1}, []int32{2, 1, 2, 1, 2}}
	if got := Similar(times, 0.05); !reflect.DeepEqual(got, want) {
		t.Errorf("the similar jobs are %v, want %v", got, want)
	}
	rounded := [][]int64{{99, 199}, {300, 5}, {99, 199}, {300, 5}, {99, 199}}
	if got := want.RoundDown(times); !reflect.DeepEqual(got, rounded) || times[2][0] != 100 {
		t.Errorf("%v rounds down to %v, want %v", times, got, rounded)
	}
	if Subsets(5, want) != 4*3 || Subsets(5, nil) != 32 {
		t.Errorf("there are %v and %v subsets", Subsets(5, want), Subsets(5, nil))
	}
	if Equal(times[:3]) != nil || Similar(times[:2], 0.05) != nil {
		t.Error("jobs that all differ have classes")
	}
}
