package annealing

import (
	"maps"
	"math"
	"testing"
)

func TestTheTemperatureFallsGeometrically(t *testing.T) {
	got := maps.Collect(Batches(40, 10, 16, 1, func() bool { return true }))
	want := map[int]float64{0: 16, 10: 8, 20: 4, 30: 2}
	if !maps.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestItEndsWhenTold(t *testing.T) {
	batches := 0
	for range Batches(40, 10, 16, 1, func() bool { return batches < 2 }) {
		batches++
	}
	if batches != 2 {
		t.Errorf("%d batches, want 2", batches)
	}
}
