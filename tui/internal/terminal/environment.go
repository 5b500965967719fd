package terminal

import (
	"os"

	"github.com/charmbracelet/colorprofile"

	"github.com/fathom/fathom/tui/internal/kit"
)

// ColourDepth returns the colours that the environment says the terminal has, and that the user wants.
func ColourDepth() kit.ColourDepth {
	// Any value of NO_COLOR counts, though colorprofile takes only one that reads as true.
	unwanted := os.Getenv("NO_COLOR") != "" || os.Getenv("CLICOLOR") == "0"
	switch profile := colorprofile.Env(os.Environ()); {
	case unwanted || profile < colorprofile.ANSI:
		return kit.NoColour
	case profile == colorprofile.ANSI:
		return kit.BasicColours
	}
	return kit.FixedColours
}
