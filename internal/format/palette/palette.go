// Package palette has the colours of common terminal themes, for drawing a screen without a terminal
// and for checking that it is legible in each.
package palette

import (
	"fmt"
	"strings"
)

// An RGB is a colour, as 0xrrggbb.
type RGB uint32

// String returns the colour as CSS writes it.
func (c RGB) String() string { return fmt.Sprintf("#%06x", uint32(c)) }

// A Theme has the colours that a terminal lets its user choose.
type Theme struct {
	Name             string
	Text, Background RGB
	Basic            [16]RGB // the eight ANSI colours, and then their bright forms
}

// FaintOpacity is how much of its colour faint text keeps. Terminals use between a half and three quarters.
const FaintOpacity = 0.65

// Dark and Light are the themes of the manual's pictures.
var (
	Dark = Theme{"dark", 0xc0caf5, 0x1a1b26, [16]RGB{
		0x15161e, 0xf7768e, 0x9ece6a, 0xe0af68, 0x7aa2f7, 0xbb9af7, 0x7dcfff, 0xa9b1d6,
		0x565f89, 0xf7768e, 0x9ece6a, 0xe0af68, 0x7aa2f7, 0xbb9af7, 0x7dcfff, 0xa9b1d6,
	}}
	Light = Theme{"light", 0x24292f, 0xffffff, [16]RGB{
		0x24292f, 0xcf222e, 0x1a7f37, 0x9a6700, 0x0969da, 0x8250df, 0x1b7c83, 0x6e7781,
		0x8c959f, 0xcf222e, 0x1a7f37, 0x9a6700, 0x0969da, 0x8250df, 0x1b7c83, 0x6e7781,
	}}
)

var (
	// Solarized uses most of the bright colours for its greys, and bright black for its dark background.
	solarized = [16]RGB{
		0x073642, 0xdc322f, 0x859900, 0xb58900, 0x268bd2, 0xd33682, 0x2aa198, 0xeee8d5,
		0x002b36, 0xcb4b16, 0x586e75, 0x657b83, 0x839496, 0x6c71c4, 0x93a1a1, 0xfdf6e3,
	}
	// Campbell is the default of Windows Terminal.
	campbell = [16]RGB{
		0x0c0c0c, 0xc50f1f, 0x13a10e, 0xc19c00, 0x0037da, 0x881798, 0x3a96dd, 0xcccccc,
		0x767676, 0xe74856, 0x16c60c, 0xf9f1a5, 0x3b78ff, 0xb4009e, 0x61d6d6, 0xf2f2f2,
	}
	// The Basic profile of macOS Terminal has these in both of the system's appearances.
	macOS = [16]RGB{
		0x000000, 0x990000, 0x00a600, 0x999900, 0x0000b2, 0xb200b2, 0x00a6b2, 0xbfbfbf,
		0x666666, 0xe50000, 0x00d900, 0xe5e500, 0x0000ff, 0xe500e5, 0x00e5e5, 0xe5e5e5,
	}
)

// Themes lists every theme.
var Themes = []Theme{
	Dark, Light,
	{"solarized-dark", 0x839496, 0x002b36, solarized},
	{"solarized-light", 0x657b83, 0xfdf6e3, solarized},
	{"windows", 0xcccccc, 0x0c0c0c, campbell},
	{"macos", 0x000000, 0xffffff, macOS},
	{"macos-dark", 0xffffff, 0x1e1e1e, macOS},
}

// Named returns the theme of that name.
func Named(name string) (Theme, error) {
	var names []string
	for _, theme := range Themes {
		if theme.Name == name {
			return theme, nil
		}
		names = append(names, theme.Name)
	}
	return Theme{}, fmt.Errorf("no theme %q: there are %s", name, strings.Join(names, ", "))
}

// Colour returns one of the 256 indexed colours: the theme's 16, a 6×6×6 cube, and 24 greys.
func (t Theme) Colour(index uint8) RGB {
	const firstCube, firstGrey = 16, 232
	switch {
	case index < firstCube:
		return t.Basic[index]
	case index >= firstGrey:
		return 0x010101 * RGB(8+10*(index-firstGrey))
	}
	levels, i := [6]RGB{0x00, 0x5f, 0x87, 0xaf, 0xd7, 0xff}, index-firstCube
	return levels[i/36]<<16 | levels[i/6%6]<<8 | levels[i%6]
}
