package tui

import (
	"regexp"
	"strings"

	"github.com/charmbracelet/lipgloss"
	"github.com/charmbracelet/x/ansi"
)

// The dashboard is whole at this size.
const minWidth, minHeight = 80, 24

// footerRows are the settings and the keys, below a view.
const footerRows = 2

// A size is in terminal cells.
type size struct{ width, height int }

// inside is the room within a panel's border and padding.
func (s size) inside() size { return size{s.width - 4, s.height - 2} }

// searchLayout places the panels of the Search view.
type searchLayout struct{ chart, progress, threads, pool, pruned, events size }

func layOutSearch(room size, threads int) searchLayout {
	const leastTop, leastBottom = 8, 7
	middle := 2 + min(threads, room.height-leastTop-leastBottom-2, room.height/3)
	bottom := max(leastBottom, (room.height-middle)*2/5)
	top := room.height - middle - bottom
	progress := min(max(36, room.width/3), 56)
	pruned := max(26, room.width*3/10)
	events := max(27, room.width*3/10)
	return searchLayout{
		chart:    size{room.width - progress, top},
		progress: size{progress, top},
		threads:  size{room.width, middle},
		pool:     size{room.width - pruned - events, bottom},
		pruned:   size{pruned, bottom},
		events:   size{events, bottom},
	}
}

// poolLayout places the panels of the Pool view.
type poolLayout struct{ list, byBound, byDepth size }

func layOutPool(room size) poolLayout {
	side, upper := max(34, room.width*2/5), room.height*3/5
	return poolLayout{size{room.width - side, room.height}, size{side, upper}, size{side, room.height - upper}}
}

// fit pads or cuts a line to exactly width cells.
func fit(line string, width int) string {
	used := ansi.StringWidth(line)
	if used > width {
		line = ansi.Truncate(line, width, "…")
		used = ansi.StringWidth(line)
	}
	return line + strings.Repeat(" ", max(0, width-used))
}

// alignRight pads text on the left, and never cuts it.
func alignRight(text string, width int) string {
	return strings.Repeat(" ", max(0, width-ansi.StringWidth(text))) + text
}

// spread puts two texts at the ends of a line. The left one gives way.
func spread(left, right string, width int) string {
	return fit(fit(left, max(0, width-ansi.StringWidth(right)-1))+" "+right, width)
}

// firstFitting returns the first choice that fits in width, or else the last.
func firstFitting(width int, choices ...string) string {
	for _, choice := range choices {
		if ansi.StringWidth(choice) <= width {
			return choice
		}
	}
	return choices[len(choices)-1]
}

func widest(texts []string) int {
	width := 0
	for _, text := range texts {
		width = max(width, ansi.StringWidth(text))
	}
	return width
}

// panel draws lines in a box of exactly the given size. The note stands at the
// right of the top border, if it fits.
func panel(room size, title, note string, lines []string) []string {
	inner, side := room.inside(), frameInk.Render("│")
	title = " " + strong.Render(ansi.Truncate(title, inner.width, "…")) + " "
	if note = " " + note + " "; note == "  " || ansi.StringWidth(title+note) > inner.width+1 {
		note = ""
	}
	rule := strings.Repeat("─", room.width-2-ansi.StringWidth(title+note))
	box := []string{frameInk.Render("╭") + title + frameInk.Render(rule) + note + frameInk.Render("╮")}
	for row := range inner.height {
		line := ""
		if row < len(lines) {
			line = lines[row]
		}
		box = append(box, side+" "+fit(line, inner.width)+" "+side)
	}
	return append(box, frameInk.Render("╰"+strings.Repeat("─", room.width-2)+"╯"))
}

// bottomBorder is a panel's last line, with a message in it.
func bottomBorder(message string, width int) string {
	message = " " + ansi.Truncate(message, width-5, "…") + " "
	return frameInk.Render("╰") + message + frameInk.Render(strings.Repeat("─", width-2-ansi.StringWidth(message))+"╯")
}

// wrapped breaks a text into lines of one style. It keeps the digits of a number together.
func wrapped(text string, width int, style lipgloss.Style) (lines []string) {
	const glue = "\u00a0"
	for line := range strings.Lines(ansi.Wrap(digitGroup.ReplaceAllString(text, glue+"$1"), width, "")) {
		lines = append(lines, style.Render(strings.ReplaceAll(strings.TrimSuffix(line, "\n"), glue, " ")))
	}
	return lines
}

var digitGroup = regexp.MustCompile(`\b (\d{3}\b|%)`)

// beside joins blocks of equal height.
func beside(blocks ...[]string) []string {
	lines := make([]string, len(blocks[0]))
	for _, block := range blocks {
		for row, line := range block {
			lines[row] += line
		}
	}
	return lines
}
