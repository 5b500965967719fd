package table

import (
	"slices"
	"strings"

	"github.com/fathom/fathom/internal/format/pattern"
	"github.com/fathom/fathom/internal/input/heading"
	"github.com/fathom/fathom/internal/input/number"
	"github.com/fathom/fathom/internal/input/textfile"
)

// Pasted returns the table in a text whose cells no separator sets apart: one with single spaces both
// between cells and within labels, or lists that each stand under a caption. Benchmark files can look
// like either, so it is for a text that nothing else reads. It returns nil if there is no such table.
func Pasted(file *textfile.File, hints Hints) *Table {
	const maxBytes = 1 << 16 // more than anyone pastes
	if len(file.Text) > maxBytes {
		return nil
	}
	for _, tabulate := range []func([]pastedLine) bool{tabulateCaptions, tabulateLabels} {
		lines := splitPasted(file.Text)
		if !tabulate(lines) {
			continue
		}
		var text strings.Builder
		for _, line := range lines {
			text.WriteString(line.text + "\n")
		}
		t, err := separation{mark: '\t'}.table(&textfile.File{Name: file.Name, Text: text.String()}, hints, -1)
		if t != nil && err == nil {
			t.File = file.Fork()
			return t
		}
	}
	return nil
}

// A pastedLine is a line's words: those of a label, and then data.
type pastedLine struct {
	text        string
	label, data []string
}

func splitPasted(text string) (lines []pastedLine) {
	for line := range strings.SplitSeq(text, "\n") {
		line = strings.Join(strings.Fields(line), " ")
		words := strings.Fields(listGaps.ReplaceAllString(line, " "))
		at := len(words)
		for at > 0 && !strings.HasPrefix(line, "#") && KindOf(words[at-1]).Has(data) {
			at--
		}
		for at < len(words) && (words[at] == "X" || words[at] == "No") {
			at++ // as in "Machine X" and "Job No", though they could mean "cannot"
		}
		lines = append(lines, pastedLine{line, words[:at:at], words[at:]})
	}
	return lines
}

func (l *pastedLine) setCells(cells ...string) { l.text = strings.Join(cells, "\t") }

// tabulateCaptions joins each list to the caption above it, as in "# due dates" over "9 4 7". It reports
// false unless every list has a caption that names a role, and all are equally long.
func tabulateCaptions(lines []pastedLine) bool {
	caption, lists, length := -1, 0, 0
	for i, line := range lines {
		switch {
		case line.text == "":
		case len(line.data) == 0 || len(line.label) > 0:
			caption = i
		case len(line.data) == 1 && lists == 0: // a count, which stays above the table
			caption = -1
		case caption < 0 || lists > 0 && len(line.data) != length:
			return false
		default:
			label := strings.Trim(lines[caption].text, "#/:= ")
			if role, _ := heading.RoleOf(label); role == heading.Unknown && !heading.IsStage(label) {
				return false
			}
			lines[i].setCells(append([]string{label}, line.data...)...)
			lines[caption].text, caption, lists, length = "", -1, lists+1, len(line.data)
		}
	}
	return lists > 1
}

// tabulateLabels finds the cells of rows such as "Machine A 3 5 7" from their ends. It reports false
// unless all rows have equally many numbers.
func tabulateLabels(lines []pastedLine) bool {
	last := -1
	for i, line := range lines {
		if len(line.data) > 1 {
			last = i
		}
	}
	var rows []*pastedLine
	var header *pastedLine
	for i := last; i >= 0; i-- {
		switch line := &lines[i]; {
		case line.text == "":
		case header == nil && (len(line.label) > 0) == (len(lines[last].label) > 0) &&
			len(line.data) == len(lines[last].data):
			rows = append(rows, line)
		case header == nil:
			header = line
		case len(line.data) > 1:
			return false
		}
	}
	if len(rows) < 2 {
		return false
	}
	labelled := len(rows[0].label) > 0
	moveNumbersToLabels(rows)
	for _, row := range rows {
		row.setCells(append([]string{strings.TrimRight(strings.Join(row.label, " "), ":=")}, row.data...)...)
	}
	if header == nil {
		return labelled
	}
	names := headerNames(slices.Concat(header.label, header.data), len(rows[0].data))
	if names == nil {
		return labelled && len(header.data) < 2 // it is a title, and not a row that lacks a number
	}
	header.setCells(names...)
	// Over bare numbers, any other words are a caption.
	return labelled || len(rows[0].label) > 0 && known(Row{Cells: names}, Hints{}) == len(names)
}

// moveNumbersToLabels makes "Job 1" and "Job 2" the labels, where all rows begin with the same words.
func moveNumbersToLabels(rows []*pastedLine) {
	if !slices.ContainsFunc(rows, func(row *pastedLine) bool {
		return !slices.Equal(row.label, rows[0].label) || !number.IsDigits(row.data[0])
	}) {
		for _, row := range rows {
			row.label, row.data = append(row.label, row.data[0]), row.data[1:]
		}
	}
}

var (
	// A word that takes a number or a letter after it.
	numberedWord = pattern.New(`(?i)^(machine|stage|station|worker|operator|job|task|order|product|part)$`)
	// A word that continues a column's name.
	secondWord = pattern.New(`(?i)^([(\[].*|times?|dates?|by|no\.?|number|name|id|required|needed)$`)
)

// headerNames groups a header's words into a corner and a name for each of count columns, or returns nil.
func headerNames(words []string, count int) (names []string) {
	repeated := map[string]int{}
	for _, word := range words {
		repeated[word]++
	}
	for i, word := range words {
		last := len(names) - 1
		switch {
		case i == 0:
		case names[last] == words[i-1] && repeated[names[last]] > 1 && numberedWord.MatchString(names[last]) &&
			word != names[last],
			len(words)-i+len(names) > count+1 && secondWord.MatchString(word) &&
				(i > 1 || !strings.HasPrefix(strings.ToLower(word), "time")): // "Job Time Due"
			names[last] += " " + word
			continue
		}
		names = append(names, word)
	}
	corner := len(names) - count
	if corner < 0 {
		return nil
	}
	roles, _ := heading.Roles(names)
	isField := func(role heading.Role) bool {
		return !slices.Contains([]heading.Role{heading.Unknown, heading.Name, heading.Machine, heading.Worker}, role)
	}
	// A name too few or too many would shift every column.
	if corner == 0 && roles[0] == heading.Name && !heading.IsJob(names[0]) ||
		corner > 1 && (slices.ContainsFunc(roles[corner:], isField) || !isSequence(names[corner:])) {
		return nil
	}
	return append([]string{strings.Join(names[:corner], " ")}, names[corner:]...)
}

// isSequence is true for labels such as 1 2 3, A B C, I II III or M1 M2, unlike the words of a title.
func isSequence(labels []string) bool {
	return !slices.ContainsFunc(labels, func(label string) bool {
		return strings.ToUpper(label) != label && !heading.IsJob(label) && !heading.IsMachine(label)
	})
}
