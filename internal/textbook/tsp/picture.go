package tsp

import (
	"math"

	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/picture"
)

// Picture is the matrix where the bound is read off it, and otherwise the map.
func (t *salesman) Picture(n *node, bound string) *picture.Picture {
	if t.Infeasible(n) != "" {
		bound = ""
	}
	if bound == "reduced-matrix" || t.places == nil && (bound == "cheapest-edges" || !t.symmetric && n.tour() == nil) {
		return t.drawMatrix(n, bound)
	}
	return t.drawMap(n, bound)
}

// relaxedEdges returns the edges that make a bound, other than the reduced matrix.
func (t *salesman) relaxedEdges(n *node, bound string) (edges []edge) {
	switch bound {
	case "one-tree":
		return t.plainTree(n).edges
	case "held-karp":
		return n.penalised().edges
	case "cheapest-edges":
		for city := range t.names {
			for other := range t.cheapestAt(n, city).all() {
				edges = append(edges, edge{city, other})
			}
		}
	}
	return edges
}

func (t *salesman) drawMatrix(n *node, bound string) *picture.Picture {
	grid := &picture.Grid{Rows: t.names, Columns: t.names, Cells: make([][]picture.Cell, len(t.names))}
	drawn := &picture.Picture{Caption: "Distances, from row to column", Grid: grid, Legend: map[picture.Role]string{
		picture.Chosen: "fixed", picture.Excluded: "ruled out", picture.Relaxed: "cheapest",
	}}
	reduced := bound == "reduced-matrix"
	for from, row := range t.distances {
		allowed := n.allowed[from]
		if t.symmetric && !reduced {
			allowed = n.neighbours(from)
		}
		for to, distance := range row {
			cell := picture.Cell{Text: "-", Role: picture.Faint}
			switch {
			case distance == missing:
			case !allowed.has(to) && reduced:
				cell.Text = "∞"
			case !allowed.has(to):
				cell = picture.Cell{Text: models.Fraction(t.amount(distance)), Role: picture.Excluded}
			default:
				cell = t.allowedCell(n, edge{from, to}, reduced)
			}
			grid.Cells[from] = append(grid.Cells[from], cell)
		}
	}
	for _, e := range t.relaxedEdges(n, bound) {
		if cell := &grid.Cells[e.from][e.to]; cell.Role == picture.Plain {
			cell.Role = picture.Relaxed
		}
	}
	if reduced {
		drawn.Caption, drawn.Legend[picture.Relaxed] = "The reduced matrix", "zero"
	}
	return drawn
}

func (t *salesman) allowedCell(n *node, e edge, reduced bool) (cell picture.Cell) {
	entry := t.distances[e.from][e.to]
	if reduced {
		entry = new(n.reduction()).entry(t, e.from, e.to)
	}
	cell.Text = models.Fraction(t.amount(entry))
	if n.fixed[e.from].has(e.to) {
		cell.Role = picture.Chosen
	} else if reduced && entry == 0 {
		cell.Role = picture.Relaxed
	}
	return cell
}

// drawMap puts the cities on a circle if their places are unknown.
func (t *salesman) drawMap(n *node, bound string) *picture.Picture {
	plot, places, caption := new(picture.Plot), t.places, "The map"
	tour, chosen := n.tour(), "fixed"
	if tour != nil {
		chosen = "the tour"
	}
	if places == nil {
		caption, places = "The cities, not to scale", make([]picture.Point, len(t.names))
		for i := range places {
			city := i
			if tour != nil {
				city = tour[i] // or it would cross itself, as no shortest tour does on a map
			}
			places[city].X, places[city].Y = math.Sincos(2 * math.Pi * float64(i) / float64(len(places)))
		}
	}
	line := func(e edge, kind picture.Kind, role picture.Role) {
		points := []picture.Point{places[e.from], places[e.to]}
		plot.Shapes = append(plot.Shapes, picture.Shape{Kind: kind, Points: points, Role: role})
	}
	for _, e := range t.relaxedEdges(n, bound) {
		if !n.fixed[e.from].has(e.to) {
			line(e, picture.Line, picture.Relaxed)
		}
	}
	for _, e := range n.forbidden {
		if tour == nil {
			line(e, picture.Line, picture.Excluded)
		}
	}
	for city, name := range t.names {
		for other := range (n.fixed[city] & n.allowed[city]).all() {
			if !t.symmetric {
				line(edge{city, other}, picture.Arrow, picture.Chosen)
			} else if other > city || !n.allowed[other].has(city) {
				line(edge{city, other}, picture.Line, picture.Chosen)
			}
		}
		plot.Shapes = append(plot.Shapes, picture.Shape{Points: places[city : city+1], Label: name})
	}
	return &picture.Picture{Caption: caption, Plot: plot, Legend: map[picture.Role]string{
		picture.Chosen: chosen, picture.Excluded: "forbidden", picture.Relaxed: "in the bound",
	}}
}
