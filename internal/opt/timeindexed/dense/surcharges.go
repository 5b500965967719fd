package dense

import "slices"

// Surcharges returns a row for each period of 1<<periodBits times, with the least reduced cost of an arc into each job
// from a cell of that period or a later one. An arc's reduced cost is what a path loses by taking it: its head's value
// minus the least of those of its tail's arcs. Where there is no arc, it is Dead. A period must be at least a
// slot wide.
func (t *Table) Surcharges(periodBits int) [][]int32 {
	periods, size := t.stride>>periodBits+1, t.jobs+1
	rows := slices.Collect(slices.Chunk(slices.Repeat([]int32{Dead}, periods*size), size))
	for i := 1; i < len(t.tiles); i++ {
		t.lowerSurcharges(rows[t.firstTime(&t.tiles[i])>>periodBits], i)
	}
	for period := len(rows) - 2; period >= 0; period-- {
		for job, later := range rows[period+1] {
			rows[period][job] = min(rows[period][job], later)
		}
	}
	return rows
}

// lowerSurcharges takes in the arcs of one tile.
func (t *Table) lowerSurcharges(row []int32, index int) {
	tile := &t.tiles[index]
	var onward [Width]int32
	for lane, value := range (*[Width]int32)(t.Values[tile.cell:]) {
		if onward[lane] = -Dead; value != Dead {
			onward[lane] = value - t.costs[int(tile.cost)+lane] + t.Prices[tile.job]
		}
	}
	for _, arc := range t.arcsOf(index) {
		job := t.target(arc)
		if job == noJob || row[job] == 0 {
			continue
		}
		least := row[job]
		for lane, value := range (*[Width]int32)(t.Values[arc:]) {
			least = min(least, value-onward[lane])
		}
		row[job] = least
	}
}
