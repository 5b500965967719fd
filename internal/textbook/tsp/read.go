package tsp

import (
	"errors"
	"math"
	"math/big"
	"slices"

	"github.com/fathom/fathom/internal/textbook/tsp/tsplib"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/picture"
)

func read(data *models.Data) (models.Instance, error) {
	if len(data.Rows) == 0 {
		file, err := tsplib.Read(data, checkSize)
		if err != nil {
			return nil, err
		}
		t, err := newSalesman(data, file.Names, file.Distances, file.Places)
		if err != nil {
			return nil, err
		}
		return models.Minimise(data.Name, tabulated{t}), nil
	}
	if err := checkSize(len(data.Rows)); err != nil {
		return nil, data.Errorf(data.Line(min(len(data.Rows)-1, maxCities)), "%v", err)
	}
	distances, places, err := readTable(data)
	if err != nil {
		return nil, err
	}
	t, err := newSalesman(data, data.Rows, distances, places)
	if err != nil {
		return nil, err
	}
	if data.Matrix {
		return models.Minimise(data.Name, tabulated{t}), nil
	}
	return models.Minimise(data.Name, t), nil
}

// newSalesman takes distances with nil on the diagonal, and where there is no road.
func newSalesman(data *models.Data, names []string, distances [][]*big.Rat, places []picture.Point) (*salesman, error) {
	whole, unit, err := models.WholeNumbers(slices.Concat(distances...))
	if err != nil {
		return nil, data.Errorf(0, "%v", err)
	}
	t := &salesman{names: names, unit: unit, symmetric: true, places: places}
	t.distances = slices.Collect(slices.Chunk(whole, len(names)))
	for from, row := range t.distances {
		for to, distance := range row {
			t.symmetric = t.symmetric && distance == t.distances[to][from]
		}
	}
	return t, nil
}

func readTable(data *models.Data) (distances [][]*big.Rat, places []picture.Point, err error) {
	if data.Matrix {
		distances, err = readMatrix(data)
		return distances, nil, err
	}
	for _, row := range data.Cells {
		x, _ := row[0].Float64()
		y, _ := row[1].Float64()
		places = append(places, picture.Point{X: x, Y: y})
	}
	return straightLines(data, places), places, nil
}

// readMatrix matches the columns to the rows by name, and completes a triangular table.
func readMatrix(data *models.Data) ([][]*big.Rat, error) {
	if len(data.Columns) != len(data.Rows) {
		return nil, data.Errorf(data.Line(0), "a table of distances must be square, but this has %s and %s; "+
			"for coordinates, name the columns x and y",
			models.Count(len(data.Rows), "row"), models.Count(len(data.Columns), "column"))
	}
	distances := make([][]*big.Rat, len(data.Rows))
	for to, name := range data.Rows {
		column := slices.Index(data.Columns, name)
		if column < 0 {
			return nil, data.Errorf(data.Line(to), "no column is called %q; the names must be the same across and down",
				name)
		}
		for from, row := range data.Cells {
			distances[from] = append(distances[from], row[column])
		}
	}
	for city, row := range distances {
		row[city] = nil // tables put 0, a dash or a large number there
	}
	mirrorTriangle(data, distances)
	gaps := -len(distances)
	for _, distance := range slices.Concat(distances...) {
		if distance == nil {
			gaps++
		}
	}
	if gaps > 0 {
		data.Notef("%s without a distance, where the tour cannot go", models.Count(gaps, "cell"))
	}
	return distances, nil
}

// mirrorTriangle fills in the half of a table on one side of the diagonal, if that is all empty or zero.
func mirrorTriangle(data *models.Data, distances [][]*big.Rat) {
	var filled [2]bool // below and above the diagonal
	half := func(from, to int) int { return min(max(to-from, 0), 1) }
	for from, row := range distances {
		for to, distance := range row {
			filled[half(from, to)] = filled[half(from, to)] || distance != nil && distance.Sign() != 0
		}
	}
	if filled[0] == filled[1] {
		return
	}
	data.Notef("only one side of the diagonal has distances, so they were taken to be the same in both directions")
	for from, row := range distances {
		for to := range row {
			if !filled[half(from, to)] && from != to {
				row[to] = distances[to][from]
			}
		}
	}
}

// straightLines returns the Euclidean distances. They are mostly irrational, so it rounds them, and says so.
func straightLines(data *models.Data, places []picture.Point) (distances [][]*big.Rat) {
	between := func(a, b picture.Point) float64 { return math.Hypot(a.X-b.X, a.Y-b.Y) }
	var longest float64
	for _, place := range places {
		longest = max(longest, between(places[0], place))
	}
	decimals, rounded := 4, false
	for decimals < 9 && longest*math.Pow10(decimals) < 1e5 {
		decimals++
	}
	for from, a := range places {
		distances = append(distances, make([]*big.Rat, len(places)))
		for to, b := range places {
			steps := min(between(a, b)*math.Pow10(decimals), math.MaxInt64/2)
			if rounded = rounded || math.Abs(steps-math.Round(steps)) > 1e-6; from != to {
				distances[from][to] = big.NewRat(int64(math.Round(steps)), int64(math.Pow10(decimals)))
			}
		}
	}
	if rounded {
		data.Notef("the distances are straight lines, each rounded to %d decimal places", decimals)
	}
	return distances
}

// A tabulated shows the distances as they were understood: computed, mirrored, and without a diagonal.
type tabulated struct{ *salesman }

func (t tabulated) Table() models.Table {
	table := models.Table{Noun: "city", Names: t.names, Symmetric: t.symmetric}
	cells := make([][]*big.Rat, len(t.names))
	for from, row := range t.distances {
		table.Columns = append(table.Columns, models.TableColumn{Title: t.names[from], Empty: "no road"})
		cells[from] = make([]*big.Rat, len(row))
		for to, distance := range row {
			if distance != missing {
				cells[from][to] = t.amount(distance)
			}
		}
	}
	return table.OfFractions(cells, func(edited [][]*big.Rat, labels models.Labels) (models.Instance, error) {
		for city, row := range edited {
			if row[city] != nil {
				return nil, errors.New("a tour never goes from a city to itself")
			}
		}
		data := models.Data{Name: labels.Name, Rows: t.names, Columns: t.names, Cells: edited, Matrix: true}
		return Definition().Load(data)
	})
}
