package sweep

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/fathom/fathom/internal/app/record/sweeplog"
)

// A Heat is a sweep laid out as a heat map: its last dimension runs across, and all the others down.
type Heat struct {
	Rows, Columns sweeplog.Dimension
	Tiles         []Tile // the measured cells, row by row
}

// A Tile is a cell as a heat map shows it, against the best cell of the same instance.
type Tile struct {
	Text  string  // its time to a proof, or the gap that it left, in at most five columns
	Ratio float64 // of its time to the best cell's, or else of its gap; it may be infinite
	Best  bool
}

// HeatOf lays a sweep out. Instances always run down, as their names are long.
func HeatOf(s sweeplog.Sweep) Heat {
	heat, down := Heat{Columns: sweeplog.Dimension{Values: []string{""}}}, len(s.Dimensions)
	if down > 0 && s.Dimensions[down-1].Name != sweeplog.ByInstance {
		down--
		heat.Columns = s.Dimensions[down]
	}
	var names []string
	for _, dimension := range s.Dimensions[:down] {
		names = append(names, dimension.Name)
	}
	heat.Rows.Name = strings.Join(names, ", ")
	for first := 0; first < s.Size(); first += len(heat.Columns.Values) {
		heat.Rows.Values = append(heat.Rows.Values, strings.Join(s.Labels(first)[:down], ", "))
	}
	best := map[int]int{} // by instance
	for i, cell := range s.Cells {
		if at, seen := best[cell.Instance]; !seen || sweeplog.Compare(cell, s.Cells[at]) < 0 {
			best[cell.Instance] = i
		}
	}
	for i, cell := range s.Cells {
		winner := s.Cells[best[cell.Instance]]
		tile := Tile{timeText(cell.Time), float64(cell.Time+1) / float64(winner.Time+1), i == best[cell.Instance]}
		if cell.Gap > 0 {
			tile.Text, tile.Ratio = fmt.Sprintf("%.2g%%", 100*min(cell.Gap, 0.99)), cell.Gap/winner.Gap
		}
		heat.Tiles = append(heat.Tiles, tile)
	}
	return heat
}

// Band returns the index of the first limit that the tile's ratio is within, or the number of limits.
func (t Tile) Band(limits ...float64) int {
	band, _ := slices.BinarySearch(limits, t.Ratio)
	return band
}

// timeText is at most five cells wide.
func timeText(d time.Duration) string {
	switch {
	case d < time.Millisecond:
		return fmt.Sprintf("%dµs", d.Microseconds())
	case d < 10*time.Millisecond:
		return fmt.Sprintf("%.1fms", float64(d.Microseconds()/100)/10)
	case d < time.Second:
		return fmt.Sprintf("%dms", d.Milliseconds())
	case d < 999*time.Second:
		return fmt.Sprintf("%.3gs", d.Seconds())
	}
	return fmt.Sprintf("%.2gh", d.Hours())
}
