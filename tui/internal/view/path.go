package view

import (
	"slices"
	"strings"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/tui/internal/kit"
)

// PathEnd is [State.Path] for a list of nodes. Their paths begin alike, so a long one keeps its end.
func (s *State) PathEnd(path []engine.Move, width int) string {
	const separator, ellipsis = ", ", "…"
	if len(path) == 0 {
		return s.Path(path, width)
	}
	var words []string
	used := -len(separator)
	for i, move := range slices.Backward(path) {
		word := s.Run.Model.Describe(move)
		used += kit.Width(word) + len(separator)
		needed := used
		if i > 0 {
			needed += kit.Width(ellipsis + separator)
		}
		if needed > width && words != nil {
			words = append(words, ellipsis)
			break
		}
		words = append(words, word)
	}
	slices.Reverse(words)
	return strings.Join(words, separator)
}
