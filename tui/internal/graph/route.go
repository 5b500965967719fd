package graph

import (
	"math"
	"slices"
)

// Between two layers stand a blank, a stub, the tracks, and the arrowheads.
const beforeTracks, afterTracks = 2, 1

// route turns rows into those of the screen, and gives each link its track.
func (d *Drawing) route() {
	// Places stand on every other row, so that a layer can be set between the rows of the last.
	offset, top := 0, math.MaxInt
	for i := range d.layers {
		places := d.layers[i].places
		for _, p := range places {
			p.row = 2*p.row + offset
		}
		if i > 0 && !d.layers[i-1].assignTracks() {
			shift := 1 - 2*offset
			offset += shift
			for _, p := range places {
				p.row += shift
			}
			d.layers[i-1].assignTracks()
		}
		for _, p := range places {
			top = min(top, p.row)
		}
	}
	for i := range d.layers {
		l := &d.layers[i]
		for _, p := range l.places {
			p.row -= top
			d.Height = max(d.Height, p.row+1)
			if !p.passing {
				l.width = max(l.width, d.labels[p.node].Width())
			}
		}
		l.left = d.Width
		d.Width += l.width
		if i < len(d.layers)-1 {
			d.Width += beforeTracks + l.tracks + afterTracks
			if l.tracks > 1 {
				d.Width++ // or an arrowhead would seem to come from a track that only passes
			}
		}
	}
}

// assignTracks has every link that leaves a row turn before any link that comes into that row, or
// the two would run together. It reports false if links swap rows, which makes that impossible.
func (l *layer) assignTracks() bool {
	waiting := slices.DeleteFunc(slices.Clone(l.links), func(k *link) bool { return k.from.row == k.to.row })
	leaving := map[int]int{} // how many waiting links leave each row
	for _, k := range waiting {
		leaving[k.from.row]++
	}
	var tracks [][]*link
	clearFrom := map[int]int{} // the first track after all that leave each row
	for len(waiting) > 0 {
		next := slices.IndexFunc(waiting, func(k *link) bool { return leaving[k.to.row] == 0 })
		if next < 0 {
			return false
		}
		k := waiting[next]
		waiting = slices.Delete(waiting, next, next+1)
		k.track = clearFrom[k.to.row]
		for k.track < len(tracks) && slices.ContainsFunc(tracks[k.track], k.collides) {
			k.track++
		}
		if k.track == len(tracks) {
			tracks = append(tracks, nil)
		}
		tracks[k.track] = append(tracks[k.track], k)
		leaving[k.from.row]--
		clearFrom[k.from.row] = max(clearFrom[k.from.row], k.track+1)
	}
	l.tracks = len(tracks)
	return true
}

// collides reports whether two links on one track would suggest an arc that is not there. A plain
// fork may share its track, and so may a plain join.
func (k *link) collides(other *link) bool {
	fork := k.from == other.from && len(k.to.ins) == 1 && len(other.to.ins) == 1
	join := k.to == other.to && len(k.from.outs) == 1 && len(other.from.outs) == 1
	apart := max(k.from.row, k.to.row) < min(other.from.row, other.to.row) ||
		max(other.from.row, other.to.row) < min(k.from.row, k.to.row)
	return !fork && !join && !apart
}
