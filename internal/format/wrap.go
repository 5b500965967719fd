package format

import "strings"

// Wrap breaks a text into lines of at most width terminal cells. It breaks only at spaces and line ends,
// since a hyphen is often part of a name such as WO-500, so a longer word has a longer line to itself.
// No-break spaces become plain ones.
func Wrap(text string, width int) (lines []string) {
	for paragraph := range strings.SplitSeq(text, "\n") {
		line, used := "", 0
		for word := range strings.SplitAfterSeq(paragraph, " ") {
			if letters := strings.TrimSuffix(word, " "); letters != "" && used > 0 &&
				used+Width(letters) > width {
				lines, line, used = append(lines, line), "", 0
			}
			line, used = line+word, used+Width(word)
		}
		lines = append(lines, line)
	}
	for i, line := range lines {
		lines[i] = strings.ReplaceAll(strings.TrimRight(line, " "), "\u00a0", " ")
	}
	return lines
}

// WrapWithin is [Wrap] for a space that nothing may leave: it also breaks a word that is wider than width.
func WrapWithin(text string, width int) (lines []string) {
	words := strings.Split(text, " ")
	for i, word := range words {
		if Width(word) > width {
			words[i] = breakWord(word, width)
		}
	}
	return Wrap(strings.Join(words, " "), width)
}

// breakWord puts line ends into a word, after a hyphen or a slash where it can.
func breakWord(word string, width int) string {
	var lines []string
	for Width(word) > width {
		end := 0
		for used := 0; end < len(word); {
			glyph, cells := FirstGlyph(word[end:])
			if used += cells; used > width && end > 0 {
				break
			}
			end += len(glyph)
		}
		if end == len(word) { // a single glyph
			break
		}
		if at := strings.LastIndexAny(word[:end], "-/"); at >= end/2 {
			end = at + 1
		}
		lines, word = append(lines, word[:end]), word[end:]
	}
	return strings.Join(append(lines, word), "\n")
}

// Hang wraps a text to the right of a label, in width cells for both, and ends each line.
func Hang(label, text string, width int) string {
	indent := Width(label)
	return label + strings.Join(Wrap(text, width-indent), "\n"+strings.Repeat(" ", indent)) + "\n"
}
