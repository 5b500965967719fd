package kit

import (
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// asciiFallbacks maps each character that the dashboard draws with to an ASCII one.
var asciiFallbacks = func() map[rune]byte {
	asciiFallbacks := map[rune]byte{}
	for fallback, drawn := range map[byte]string{
		'+':  "╭╮╰╯┌┐└┘├┤┬┴┼┏┓┗┛┣┫┳┻╋┡┩┢┪┯┷┠┨╔╗╚╝▸±",
		'|':  "│┃║┆┊╎▏▎▍▌▐▕▉",
		'-':  "─╌┄┈–—−▃▪",
		'=':  "━═▄▅≈≡",
		'_':  "▁▂",
		'#':  "▆▇█▋▊■●≠",
		'%':  "▒▓",
		'.':  "·",
		':':  "░",
		'~':  "…¼½¾⅓⅔",
		'x':  "×✗",
		'^':  "▲△↑",
		'v':  "▼▽▾↓✓",
		'>':  "→▶▷≥›»≻⇒",
		'<':  "←◀◁≤‹«≺",
		'o':  "○◦□◌",
		'u':  "µ",
		'*':  "★☆•",
		'D':  "◆◇",
		'/':  "╱÷",
		'\\': "╲",
		'\'': "‘’",
		'"':  "“”",
		'[':  "⌈⌊",
		']':  "⌉⌋",
		'8':  "∞",
		'E':  "Σ∑",
		' ':  "\u00a0",
	} {
		for _, r := range drawn {
			asciiFallbacks[r] = fallback
		}
	}
	return asciiFallbacks
}()

// toASCII redraws one cell. A letter loses its accent, and what is unknown becomes "?".
func toASCII(glyph string) byte {
	r, _ := utf8.DecodeRuneInString(glyph)
	if r < utf8.RuneSelf {
		return byte(r)
	}
	if fallback, known := asciiFallbacks[r]; known {
		return fallback
	}
	if r >= '┌' && r <= '╋' { // corners and junctions of every weight
		return '+'
	}
	if dots := brailleDots(glyph); dots != 0 {
		return dotsToASCII(dots)
	}
	if base := norm.NFKD.String(glyph); base != "" && base[0] < utf8.RuneSelf {
		return base[0]
	}
	return '?'
}

// dotsToASCII keeps the height of a curve within its cell.
func dotsToASCII(dots byte) byte {
	const top, middle, bottom = 0x09, 0x36, 0xc0
	switch {
	case dots&^top == 0:
		return '"'
	case dots&^middle == 0:
		return '-'
	case dots&^bottom == 0:
		return '_'
	case dots&top == 0:
		return '.'
	}
	return ':'
}
