package kit

import "slices"

// spellings are the characters that one ASCII character would misstate.
var spellings = map[string]string{
	"¼": ".25", "½": ".5", "¾": ".75", "⅓": " 1/3", "⅔": " 2/3", "≤": "<=", "≥": ">=",
}

// spellOut returns a row with those characters in full, wherever it can spare the cells. They come from
// runs of blanks or of a line in the same panel, so that frames stay in place.
func spellOut(row []Span) []Span {
	for x := len(row) - 1; x >= 0; x-- {
		if len(row[x].Text) < 2 || spellings[row[x].Text] == "" {
			continue
		}
		spelling := spellings[row[x].Text]
		spare := spareCells(row, x, len(spelling)-1, "│")
		if spare == nil {
			spare = spareCells(row, x, len(spelling)-1, "\n") // a bent frame is better than a lost number
		}
		if spare == nil {
			continue
		}
		spelt := make([]Span, 0, len(row))
		for i, cell := range row {
			if i == x {
				for _, letter := range spelling {
					spelt = append(spelt, Span{string(letter), cell.Style})
				}
			} else if !slices.Contains(spare, i) {
				spelt = append(spelt, cell)
			}
		}
		row = spelt
	}
	return row
}

// spareCells returns count cells that repeat their neighbour, those right of x first, or nil. It looks no
// further than the glyph stop.
func spareCells(row []Span, x, count int, stop string) (spare []int) {
	for _, step := range []int{1, -1} {
		for i := x + step; i > 0 && i < len(row) && row[i].Text != stop && len(spare) < count; i += step {
			if text := row[i].Text; text == row[i-1].Text && (text == " " || text == "─" || text == "·") {
				spare = append(spare, i)
			}
		}
	}
	if len(spare) < count {
		return nil
	}
	return spare
}
