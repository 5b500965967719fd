package knapsack

import (
	"cmp"
	_ "embed" // for the lesson
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/fathom/fathom/models"
)

// maxItems is within the bits of a set.
const maxItems = 60

const tooMany = "%d items are more than the limit of %d, since this solver is for teaching; " +
	"use the knapsack solver of OR-Tools, or HiGHS"

//go:embed knapsack.lesson
var lesson string

const hike = `capacity: 12
item,weight,value
camera,2,18
stove,5,35
tent,6,39
rope,4,22
book,3,9
`

// Definition returns the problem.
func Definition() *models.Definition {
	return &models.Definition{
		Name: "knapsack", Title: "0-1 knapsack", Noun: "item",
		Columns: [][]string{
			{"weight", "w", "wt", "mass", "size", "volume"}, {"value", "v", "profit", "worth", "benefit", "utility"},
		},
		Parameters: []models.Parameter{{Name: "capacity", Usage: "the items may weigh `C` in all"}},
		Read:       read,
		Samples: []models.Sample{
			{Name: "hike", About: "5 items, small enough to do by hand", Text: hike},
			{Name: "cargo", About: "60 items whose values follow their weights, which is hard", Size: 60, Seed: 10},
		},
		Generate: generate,
		Lesson:   lesson,
		Exercise: &models.Exercise{
			Draw: drawExercise, Objective: "total value",
			Statement: "Each item has a weight and a value. Choose items whose total weight is at most the capacity, " +
				"and whose total value is as large as possible.",
			Branching: "Branch on the item that the node’s relaxation splits: one child takes it, and the other " +
				"leaves it. A node is complete when its relaxation splits no item; that packing is its solution.",
			Bound: "Begin with the items that the node takes. Add the undecided items in order of value per weight, " +
				"highest first (of equals, the earlier in the table). Split the first that does not fit: add the " +
				"fraction that fills the room, and stop. Round the total value down.",
			Infeasible: "A node is infeasible if the items that it takes weigh more than the capacity.",
			Ties:       "the one that takes an item before the one that leaves it",
		},
	}
}

func read(data *models.Data) (models.Instance, error) {
	if len(data.Rows) > maxItems {
		return nil, data.Errorf(data.Line(maxItems), tooMany, len(data.Rows), maxItems)
	}
	weights, values := []*big.Rat{data.Parameters["capacity"]}, []*big.Rat{}
	if weights[0].Sign() < 0 {
		return nil, data.Errorf(0, "the capacity is negative")
	}
	for row, cells := range data.Cells {
		switch name := data.Rows[row]; {
		case cells[0].Sign() <= 0:
			return nil, data.Errorf(data.Line(row), "the weight of %s must be above 0", name)
		case cells[1].Sign() < 0:
			return nil, data.Errorf(data.Line(row), "the value of %s is negative", name)
		}
		weights, values = append(weights, cells[0]), append(values, cells[1])
	}
	wholeWeights, weightUnit, weightErr := models.WholeNumbers(weights)
	wholeValues, valueUnit, valueErr := models.WholeNumbers(values)
	if err := cmp.Or(weightErr, valueErr); err != nil {
		return nil, data.Errorf(0, "%v", err)
	}
	k := &knapsack{capacity: wholeWeights[0], weightUnit: weightUnit, valueUnit: valueUnit}
	for row, name := range data.Rows {
		k.items = append(k.items, item{name, wholeWeights[row+1], wholeValues[row], row})
	}
	slices.SortStableFunc(k.items, func(a, b item) int {
		return big.NewRat(b.value, b.weight).Cmp(big.NewRat(a.value, a.weight))
	})
	return models.Maximise(data.Name, k), nil
}

// generate draws a strongly correlated instance (Martello and Toth, 1990): each item is worth its weight
// plus a constant. Half of the total weight fits.
func generate(random *rand.Rand, items int) (string, error) {
	const heaviest = 10_000
	if items = cmp.Or(items, 30); items > maxItems {
		return "", fmt.Errorf(tooMany, items, maxItems)
	}
	table, total := "weight,value\n", 0
	for range items {
		weight := 1 + random.IntN(heaviest)
		table, total = table+fmt.Sprintf("%d,%d\n", weight, weight+heaviest/10), total+weight
	}
	return fmt.Sprintf("capacity: %d\n%s", total/2, table), nil
}

// drawExercise gives each item a different value per weight, which is whole or a half.
func drawExercise(random *rand.Rand, nodes int) string {
	items := min(4+nodes/10+random.IntN(2), 12)
	table, total := "item,weight,value\n", 0
	for i, halves := range random.Perm(items + 3)[:items] {
		weight := 2 + random.IntN(8)
		halves += 2*items + nodes/4
		weight += weight * halves % 2 // so that the value is whole
		table, total = table+fmt.Sprintf("%c,%d,%d\n", 'A'+i, weight, weight*halves/2), total+weight
	}
	return fmt.Sprintf("capacity: %d\n%s", total*(4+random.IntN(3))/10, table)
}
