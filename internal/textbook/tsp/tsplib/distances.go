package tsplib

import (
	"math"
	"math/big"
	"strings"

	"github.com/fathom/fathom/picture"
)

// layouts say which cells of each row an EDGE_WEIGHT_FORMAT lists. A triangle by columns is the opposite
// triangle by rows.
var layouts = map[string]struct{ below, diagonal, above bool }{
	"FULL_MATRIX": {true, true, true},
	"UPPER_ROW":   {false, false, true}, "LOWER_COL": {false, false, true},
	"LOWER_ROW": {true, false, false}, "UPPER_COL": {true, false, false},
	"UPPER_DIAG_ROW": {false, true, true}, "LOWER_DIAG_COL": {false, true, true},
	"LOWER_DIAG_ROW": {true, true, false}, "UPPER_DIAG_COL": {true, true, false},
}

func (r *reader) readExplicit(distances [][]*big.Rat) error {
	const section = "EDGE_WEIGHT_SECTION"
	name, words := r.header("EDGE_WEIGHT_FORMAT"), r.values[section]
	layout, known := layouts[name]
	if !known {
		return r.Errorf(r.lines["EDGE_WEIGHT_FORMAT"], "the EDGE_WEIGHT_FORMAT %.40q is not supported", name)
	}
	for from, row := range distances {
		for to := range row {
			listed := to < from && layout.below || to == from && layout.diagonal || to > from && layout.above
			if !listed {
				continue
			}
			if len(words) == 0 {
				return r.Errorf(r.lines[section], "%s ends before the row of city %d does", section, from+1)
			}
			if value, err := r.number(words[0]); err != nil {
				return err
			} else if row[to] = new(big.Rat); value != 0 { // else a huge negative exponent would be slow
				row[to].SetString(words[0].text)
			}
			if words = words[1:]; layout.below != layout.above {
				distances[to][from] = row[to]
			}
		}
		row[from] = nil
	}
	if len(words) > 0 {
		return r.Errorf(words[0].line, "%s has too many numbers for %s with %d cities", section, name, r.cities)
	}
	return nil
}

// metrics are TSPLIB's distance functions, whose results are integers by definition.
var metrics = map[string]func(a, b picture.Point) float64{
	"EUC_2D":  func(a, b picture.Point) float64 { return math.Round(math.Sqrt(squared(a, b))) },
	"CEIL_2D": func(a, b picture.Point) float64 { return math.Ceil(math.Sqrt(squared(a, b))) },
	"ATT":     func(a, b picture.Point) float64 { return math.Ceil(math.Sqrt(squared(a, b) / 10)) },
	"MAN_2D":  func(a, b picture.Point) float64 { return math.Round(math.Abs(a.X-b.X) + math.Abs(a.Y-b.Y)) },
	"MAX_2D":  func(a, b picture.Point) float64 { return math.Round(max(math.Abs(a.X-b.X), math.Abs(a.Y-b.Y))) },
	"GEO":     greatCircle,
}

// squared converts each product, so that no processor fuses it with the addition and rounds differently.
func squared(a, b picture.Point) float64 {
	return float64((a.X-b.X)*(a.X-b.X)) + float64((a.Y-b.Y)*(a.Y-b.Y))
}

// greatCircle takes latitude and longitude as degrees and minutes, DD.MM, with TSPLIB's own constants.
func greatCircle(a, b picture.Point) float64 {
	const pi, radius = 3.141592, 6378.388
	radians := func(value float64) float64 {
		degrees, minutes := math.Modf(value)
		return pi * (degrees + 5*minutes/3) / 180
	}
	across := math.Cos(radians(a.Y) - radians(b.Y))
	difference, sum := math.Cos(radians(a.X)-radians(b.X)), math.Cos(radians(a.X)+radians(b.X))
	return math.Floor(radius*math.Acos(max(-1, min(1, ((1+across)*difference-(1-across)*sum)/2))) + 1)
}

func (r *reader) computeDistances(file *File, places []picture.Point) error {
	name, line := r.header("EDGE_WEIGHT_TYPE"), r.lines["EDGE_WEIGHT_TYPE"]
	metric := metrics[name]
	switch {
	case metric == nil:
		return r.Errorf(line, "the EDGE_WEIGHT_TYPE %.40q is not supported; there are %s", name,
			strings.Join([]string{"EXPLICIT", "EUC_2D", "CEIL_2D", "ATT", "MAN_2D", "MAX_2D", "GEO"}, ", "))
	case places == nil:
		return r.Errorf(line, "%s needs a NODE_COORD_SECTION", name)
	case r.lines["EDGE_WEIGHT_SECTION"] != 0:
		return r.Errorf(r.lines["EDGE_WEIGHT_SECTION"], "an EDGE_WEIGHT_SECTION needs EDGE_WEIGHT_TYPE: EXPLICIT")
	}
	for from, row := range file.Distances {
		for to := range from {
			row[to] = big.NewRat(int64(metric(places[from], places[to])), 1)
			file.Distances[to][from] = row[to]
		}
	}
	if name == "GEO" && r.lines["DISPLAY_DATA_SECTION"] == 0 { // north is up on a map
		for city, place := range places {
			places[city] = picture.Point{X: place.Y, Y: place.X}
		}
	}
	return nil
}
