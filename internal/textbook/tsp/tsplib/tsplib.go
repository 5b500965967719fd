// Package tsplib reads the TSP and ATSP files of TSPLIB (Reinelt, 1991).
package tsplib

import (
	"cmp"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/picture"
)

// A File is an instance. Its distances are nil on the diagonal.
type File struct {
	Names     []string
	Distances [][]*big.Rat
	Places    []picture.Point // or nil
}

var keyword = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?im)^\s*(EDGE_WEIGHT_TYPE\s*:|(NODE_COORD|EDGE_WEIGHT)_SECTION\b)`)
})

// Is reports whether a text is meant as TSPLIB.
func Is(text string) bool { return keyword().MatchString(text[:min(len(text), 1<<16)]) }

// A word is one value in the file.
type word struct {
	text string
	line int
}

// A reader has split a file into its keywords, each with its line and its values.
type reader struct {
	*models.Data
	values map[string][]word
	lines  map[string]int
	cities int
}

var (
	headers = []string{
		"NAME", "COMMENT", "TYPE", "DIMENSION", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE",
		"DISPLAY_DATA_TYPE",
	}
	sections = []string{"NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DISPLAY_DATA_SECTION"}
)

// Read reads data.Text. It calls checkSize with the number of cities before it reads any of them.
func Read(data *models.Data, checkSize func(cities int) error) (*File, error) {
	r := &reader{Data: data, values: map[string][]word{}, lines: map[string]int{}}
	if err := r.split(checkSize); err != nil {
		return nil, err
	}
	file := new(File)
	for city := range r.cities {
		file.Names = append(file.Names, strconv.Itoa(city+1))
		file.Distances = append(file.Distances, make([]*big.Rat, r.cities))
	}
	places, err := r.places("NODE_COORD_SECTION")
	display, displayErr := r.places("DISPLAY_DATA_SECTION")
	if err := cmp.Or(err, displayErr); err != nil {
		return nil, err
	}
	if file.Places = places; display != nil {
		file.Places = display
	}
	if r.header("EDGE_WEIGHT_TYPE") == "EXPLICIT" {
		return file, r.readExplicit(file.Distances)
	}
	return file, r.computeDistances(file, places)
}

func (r *reader) header(key string) string {
	if len(r.values[key]) == 0 {
		return ""
	}
	return strings.ToUpper(r.values[key][0].text)
}

func (r *reader) split(checkSize func(cities int) error) error {
	number, section, ended := 0, "", false
	for line := range strings.Lines(r.Text) {
		number++
		fields := strings.Fields(strings.Replace(line[:min(len(line), 1<<20)], ":", " ", 1))
		if len(fields) == 0 {
			continue
		}
		key := strings.ToUpper(fields[0])
		switch {
		case ended:
			return r.Errorf(number, "there is text after EOF")
		case key == "EOF":
			ended = true
			continue
		case key[0] < 'A' && section != "":
			key = section
		case !slices.Contains(headers, key) && !slices.Contains(sections, key):
			return r.Errorf(number, "%.40q is not supported; fathom reads the TSP and ATSP files of TSPLIB", fields[0])
		case r.lines[key] != 0 && key != "COMMENT":
			return r.Errorf(number, "%s is given twice", key)
		case slices.Contains(sections, key) && r.cities == 0:
			return r.Errorf(number, "DIMENSION must come before %s", key)
		default:
			if r.lines[key], fields, section = number, fields[1:], ""; slices.Contains(sections, key) {
				section = key
			}
		}
		for _, field := range fields {
			r.values[key] = append(r.values[key], word{field, number})
		}
		if err := r.checkSoFar(key, number, checkSize); err != nil {
			return err
		}
	}
	if r.cities == 0 {
		return r.Errorf(number, "DIMENSION is missing")
	}
	return nil
}

// checkSoFar rejects a file as early as it can, so that a large one is never stored.
func (r *reader) checkSoFar(key string, line int, checkSize func(cities int) error) (err error) {
	switch value := r.header(key); {
	case key == "TYPE" && value != "TSP" && value != "ATSP":
		return r.Errorf(line, "the type %.40q is not supported; fathom reads TSP and ATSP", value)
	case key == "DIMENSION":
		if r.cities, err = strconv.Atoi(value); err != nil {
			return r.Errorf(line, "DIMENSION must be a whole number")
		} else if err := checkSize(r.cities); err != nil {
			return r.Errorf(line, "%v", err)
		}
	case !slices.Contains(sections, key):
		r.values[key] = r.values[key][:min(len(r.values[key]), 1)]
	case len(r.values[key]) > r.cities*r.cities:
		return r.Errorf(line, "%s has too many numbers for %d cities", key, r.cities)
	}
	return nil
}

func (r *reader) number(w word) (float64, error) {
	value, err := strconv.ParseFloat(w.text, 64)
	if err != nil || !(value > -1e15 && value < 1e15) || len(w.text) > 40 {
		return 0, r.Errorf(w.line, "%.40q is not a number below 10^15", w.text)
	}
	return value, nil
}

// places returns nil if the file does not have the section.
func (r *reader) places(section string) ([]picture.Point, error) {
	words := r.values[section]
	if r.lines[section] == 0 {
		return nil, nil
	}
	places, seen := make([]picture.Point, r.cities), make([]bool, r.cities)
	for row := range slices.Chunk(words, 3) {
		city, err := strconv.Atoi(row[0].text)
		if len(row) < 3 || row[2].line != row[0].line || err != nil || city < 1 || city > r.cities || seen[city-1] {
			return nil, r.Errorf(row[0].line, "expected a new city from 1 to %d, and two coordinates", r.cities)
		}
		x, xErr := r.number(row[1])
		y, yErr := r.number(row[2])
		if err := cmp.Or(xErr, yErr); err != nil {
			return nil, err
		}
		places[city-1], seen[city-1] = picture.Point{X: x, Y: y}, true
	}
	if absent := slices.Index(seen, false); absent >= 0 {
		return nil, r.Errorf(r.lines[section], "%s has no line for city %d", section, absent+1)
	}
	return places, nil
}
