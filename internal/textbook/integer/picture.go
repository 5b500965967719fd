package integer

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/picture"
)

// drawer returns the function that draws a node, and how it would be split.
func (t *tree) drawer(choose chooser) func(*node, string) *picture.Picture {
	return func(n *node, _ string) *picture.Picture {
		if n.relaxation == nil {
			return t.drawInfeasible(n)
		}
		point := n.relaxation.Point()
		j := choose(point)
		p := t.drawValues(point, j)
		if len(point) == 2 {
			p = t.drawRegion(n, point, j)
		}
		if p.Caption = "the optimum is a solution"; j >= 0 {
			p.Caption = t.Variables[j].Name + " is fractional"
		}
		return p
	}
}

func (t *tree) drawSolution(point []*big.Rat) *picture.Picture {
	if len(point) != 2 {
		return t.drawValues(point, -1)
	}
	return t.drawRegion(t.root, point, -1)
}

// drawValues has a bar for each variable. Of many, it lists the fractional ones first and the zeros as one row, since
// there may not be room for all. The variable j is branched on, unless it is −1.
func (t *tree) drawValues(point []*big.Rat, j int) *picture.Picture {
	const maxInOrder = 8
	bars, fractional := new(picture.Bars), t.fractional(point)
	for i, v := range t.Variables {
		row := picture.Row{Label: v.Name, Note: models.Fraction(point[i]), Role: picture.Relaxed}
		switch {
		case i == j:
			row.Role, row.Note = picture.Fractional, row.Note+" ← branch"
		case slices.Contains(fractional, i):
			row.Role = picture.Fractional
		case point[i].Sign() == 0:
			row.Role = picture.Faint
		case j < 0:
			row.Role = picture.Chosen
		}
		if x := float(point[i]); x != 0 {
			row.Bars = []picture.Bar{{From: min(x, 0), To: max(x, 0), Role: row.Role}}
		}
		bars.Rows = append(bars.Rows, row)
	}
	if len(point) > maxInOrder {
		slices.SortStableFunc(bars.Rows, func(a, b picture.Row) int { return cmp.Compare(b.Role, a.Role) })
		zeros := slices.IndexFunc(bars.Rows, func(r picture.Row) bool { return r.Role == picture.Faint })
		if zeros > 0 {
			bars.Rows = append(bars.Rows[:zeros], picture.Row{Label: "others", Note: "0", Role: picture.Faint})
		}
	}
	return &picture.Picture{
		Caption: "the value of each variable", Bars: bars,
		Legend: map[picture.Role]string{picture.Fractional: "fractional"},
	}
}

func float(x *big.Rat) float64 {
	f, _ := x.Float64()
	return f
}
