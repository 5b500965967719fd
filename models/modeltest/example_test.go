package modeltest_test

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/modeltest"
)

// A street has the rents of its sites for billboards. No two neighbours may both be let.
type street []int64

type letting struct {
	next int // the first site that is still free to let
	rent int64
}

func (s street) Root() letting                 { return letting{} }
func (s street) Value(l letting) (int64, bool) { return l.rent, true }
func (s street) Label(l letting) string        { return fmt.Sprint("site ", l.next-1) }

func (s street) Children(l letting) (children []letting) {
	for site := l.next; site < len(s); site++ {
		children = append(children, letting{site + 2, l.rent + s[site]})
	}
	return children
}

// Bound lets every other site, which looks right and is not.
func (s street) Bound(l letting) int64 {
	for site := l.next; site < len(s); site += 2 {
		l.rent += s[site]
	}
	return l.rent
}

// In a test, pass the same function to Run.
func ExampleCheck() {
	err := modeltest.Check(50, func(random *rand.Rand) modeltest.Case {
		rents := make(street, 1+random.IntN(2))
		for site := range rents {
			rents[site] = 1 + random.Int64N(9)
		}
		return modeltest.Case{Instance: models.Maximise("street", rents)}
	})
	fault, _, _ := strings.Cut(err.Error(), "\n")
	fmt.Println(fault)
	// Output: bounds: case 6: the root has the bound 4 (rule bound), but there is a solution of value 6 under it
}
