package tui

import "slices"

func (d *dashboard) searchView(room size) []string {
	at := layOutSearch(room, len(d.frame.Threads))
	return slices.Concat(
		beside(d.chartPanel(at.chart), d.progressPanel(at.progress)),
		d.threadsPanel(at.threads),
		beside(d.poolPanel(at.pool), d.prunedPanel(at.pruned), d.eventsPanel(at.events)),
	)
}

func (d *dashboard) searchWants(room size) wants {
	return wants{page: page{count: layOutSearch(room, len(d.frame.Threads)).pool.inside().height}}
}
