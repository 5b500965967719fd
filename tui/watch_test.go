package tui_test

import (
	"context"
	"fmt"

	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui"
)

// A rod is cut into pieces, and rod[n] is the price of a piece of length n.
type rod []int64

type cutting struct {
	left, last int
	earned     int64
}

func (r rod) Root() cutting                 { return cutting{left: len(r) - 1, last: len(r) - 1} }
func (r rod) Value(c cutting) (int64, bool) { return c.earned, c.left == 0 }
func (r rod) Label(c cutting) string        { return fmt.Sprint("cut ", c.last) }

// Children cut the longer pieces first.
func (r rod) Children(c cutting) (children []cutting) {
	for length := min(c.left, c.last); length > 0; length-- {
		children = append(children, cutting{c.left - length, length, c.earned + r[length]})
	}
	return children
}

// Bound sells all that is left at the best price for its length.
func (r rod) Bound(c cutting) int64 {
	var most int64
	for length := 1; length <= c.last; length++ {
		most = max(most, r[length]*int64(c.left)/int64(length))
	}
	return c.earned + most
}

// On a terminal this opens the dashboard. Without one, it just prints the optimum.
func ExampleWatch() {
	instance := models.Maximise("rod", rod{0, 1, 5, 8, 9, 10, 17, 17, 20})
	if _, err := tui.Watch(context.Background(), instance, models.Config{}); err != nil {
		fmt.Println(err)
	}
	// Output: optimal 22: cut 6, cut 2
}
