package tui

import (
	"fmt"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format"
)

func (d *dashboard) poolTitle() string {
	pool := d.frame.Pool
	if pool.Capacity == engine.Unlimited {
		return "Pool " + format.Int(pool.Size)
	}
	return "Pool " + format.Int(pool.Size) + " / " + format.Int(pool.Capacity)
}

// poolPanel is the Search view's: the front of the pool, and a line on the rest.
func (d *dashboard) poolPanel(room size) []string {
	inner := room.inside()
	lines := d.poolRows(size{inner.width, inner.height - 1}, false)
	if len(d.frame.Pool.Bounds) > 0 {
		note := " " + format.Percent(d.frame.staleShare()) + " stale"
		label := firstFitting(inner.width-len(note)-16, "bounds ", "")
		buckets := d.frame.boundBuckets(inner.width-len(label)-len(" 100 % stale"), d.places())
		var cells []glyph
		for _, b := range buckets {
			cells = append(cells, glyph{spark(b.count, fullest(buckets)), b.ink})
		}
		lines = append(lines, make([]string, max(0, inner.height-1-len(lines)))...)
		lines = append(lines, spread(muted.Render(label)+paint(cells), muted.Render(note[1:]), inner.width))
	}
	return panel(room, d.poolTitle(), "", lines)
}

// poolRows lists the frame's page of the pool under a heading.
func (d *dashboard) poolRows(room size, ranked bool) []string {
	entries := d.frame.entries[:min(len(d.frame.entries), room.height-1)]
	if d.frame.Pool.Size == 0 {
		return []string{muted.Render("empty")}
	}
	if len(entries) == 0 {
		return nil
	}
	rankWidth := len(format.Int(d.frame.page.offset + len(entries)))
	boundWidth := max(len("bound"), len(d.objective(entries[len(entries)-1].Bound))+int(d.places()))
	row := func(rank, bound, depth, path string) string {
		if rank = alignRight(rank, rankWidth) + "  "; !ranked {
			rank = ""
		}
		return rank + alignRight(bound, boundWidth) + alignRight(depth, len(" depth")) + "  " + path
	}
	lines := []string{muted.Render(row("#", "bound", "depth", "path"))}
	for i, entry := range entries {
		ink, path := boundInk, d.pathText(entry.Path, room.width)
		if entry.Bound >= d.frame.Objective {
			ink, path = staleInk, staleInk.Render("stale ")+path
		}
		rank := muted.Render(format.Int(d.frame.page.offset + i + 1))
		lines = append(lines, row(rank, ink.Render(d.objective(entry.Bound)), muted.Render(format.Int(len(entry.Path))), path))
	}
	return lines
}

func (d *dashboard) poolView(room size) []string {
	at, f := layOutPool(room), d.frame
	var position, stale string
	if len(f.entries) > 0 && f.Pool.Size > 0 {
		position = muted.Render(fmt.Sprintf("rows %s-%s", format.Int(f.page.offset+1), format.Int(f.page.offset+len(f.entries))))
		stale = muted.Render(format.Percent(f.staleShare()) + " stale")
	}
	return beside(
		panel(at.list, d.poolTitle(), position, d.poolRows(at.list.inside(), true)),
		slices.Concat(
			panel(at.byBound, "By bound", stale, histogram(f.boundBuckets(at.byBound.inside().height, d.places()), at.byBound.inside().width)),
			panel(at.byDepth, "By depth", "", histogram(f.depthBuckets(at.byDepth.inside().height), at.byDepth.inside().width)),
		),
	)
}

func (d *dashboard) poolWants(room size) wants { return wants{page: d.poolPage(room)} }

// poolPage keeps the list full as the pool shrinks under it.
func (d *dashboard) poolPage(room size) page {
	rows := layOutPool(room).list.inside().height - 1
	return page{offset: max(0, min(d.poolOffset, d.frame.Pool.Size-rows)), count: rows}
}

func (d *dashboard) scrollPool(pressed keyName) bool {
	shown := d.poolPage(d.room())
	move := pressed.rows(shown.count)
	if move != 0 {
		d.poolOffset = shown.offset + move
		d.poolOffset = d.poolPage(d.room()).offset
	}
	return move != 0
}
