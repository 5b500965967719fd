package knapsack_test

import (
	"context"
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/modeltest"
)

func load(text string) (models.Instance, error) {
	return instances.Load("-", strings.NewReader(text), instances.Options{Problem: "knapsack"})
}

func TestAgainstEverySubset(t *testing.T) {
	modeltest.Run(t, 25, func(random *rand.Rand) modeltest.Case {
		// Weights are in halves, and values in whole units or in quarters.
		items, capacity, quarters := 1+random.IntN(7), random.Int64N(24), 1+3*random.Int64N(2)
		text, weights, values := fmt.Sprintf("capacity %g\nweight,value\n", float64(capacity)/2), []int64{}, []int64{}
		for i := range items {
			weights, values = append(weights, 1+random.Int64N(9)), append(values, quarters*random.Int64N(9))
			text += fmt.Sprintf("%g,%g\n", float64(weights[i])/2, float64(values[i])/4)
		}
		var best int64
		for subset := range 1 << items {
			var weight, value int64
			for i := range items {
				weight, value = weight+weights[i]*int64(subset>>i&1), value+values[i]*int64(subset>>i&1)
			}
			if weight <= capacity {
				best = max(best, value)
			}
		}
		instance, err := load(text)
		if err != nil {
			t.Fatal(text, err)
		}
		best = best * instance.Labels().Objective().Scale() / 4
		return modeltest.Case{Instance: instance, Data: text, Optimum: &best, RequireWorkings: true}
	})
}

func TestTheBoundsOfHikeAreThoseDoneByHand(t *testing.T) {
	hike, _ := instances.LoadBuiltin("hike")
	model, _ := hike.NewModel(models.Options{})
	root := model.Explain(nil)
	for i, want := range []int64{18 + 35 + 39 + 22 + 9, 12 * 9, 18 + 35 + 5*39/6} {
		if got := hike.Labels().Scale.Value(root.Bounds[i].Value); got != want {
			t.Errorf("%s is %d, want %d", hike.Problem().Rules[i].Name, got, want)
		}
	}
	if tent := root.Picture.Bars.Rows[2]; fmt.Sprint(tent.Label, tent.Bars) != "tent[{7 13 -1} {7 12 5}]" {
		t.Errorf("the split item is drawn as %v", tent)
	}
}

func TestLargeNumbersStayExact(t *testing.T) {
	const large = "100000000000003"
	instance, err := load("capacity " + large + "\nweight,value\n" + large + ",300000000000001\n" +
		"50000000000001,150000000000001\n50000000000002,150000000000001\n")
	if err != nil {
		t.Fatal(err)
	}
	result, err := models.Solve(context.Background(), instance, models.Config{})
	if err != nil || result.Exact.Cmp(big.NewRat(300000000000002, 1)) != 0 {
		t.Errorf("got %v, %v", result, err)
	}
}

func TestBadData(t *testing.T) {
	const header = "capacity: 9\nitem,weight,value\n"
	for text, want := range map[string]string{
		header + "a,1,2\nb,0,3\n":                 "stdin:4: the weight of b must be above 0",
		header + "a,1,-2\n":                       "stdin:3: the value of a is negative",
		header + "a,1,2e18\n":                     "too large",
		"capacity -1\nweight,value\n1,2\n":        "the capacity is negative",
		header + strings.Repeat("a,1,2\n", 61):    "stdin:63: 61 items are more than the limit of 60",
		"item,weight,value\na,1,2\n":              "pass --capacity",
		"capacity: 9\nitem,weight,price\na,1,2\n": `stdin:2: no column is called "value"`,
	} {
		if _, err := load(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.60q gives %v, want %s", text, err, want)
		}
	}
}
