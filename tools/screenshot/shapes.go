//go:build linux || darwin

package main

import (
	"cmp"
	"slices"
	"unicode/utf8"
)

// A box is a rectangle, in pixels.
type box struct{ x, y, width, height int }

// junctions has the line characters, counting in base 3 by their arms: none, light or heavy.
var junctions = []rune("" +
	" ╶╺╴─╼╸╾━╷┌┍┐┬┮┑┭┯╻┎┏┒┰┲┓┱┳" +
	"╵└┕┘┴┶┙┵┷│├┝┤┼┾┥┽┿╽┟┢┧╁╆┪╅╈" +
	"╹┖┗┚┸┺┛┹┻╿┞┡┦╀╄┩╃╇┃┠┣┨╂╊┫╉╋")

var squared = map[rune]rune{'╭': '┌', '╮': '┐', '╰': '└', '╯': '┘'}

// arms says which ways a line character reaches: left, right, up and down; in capitals if it is heavy.
func arms(r rune) (reaches []byte) {
	digits := max(0, slices.Index(junctions, cmp.Or(squared[r], r)))
	for _, arm := range []string{"rR", "lL", "dD", "uU"} {
		if digits%3 > 0 {
			reaches = append(reaches, arm[digits%3-1])
		}
		digits /= 3
	}
	return reaches
}

// armBoxes has each arm's left, top, width and height within its cell.
var armBoxes = map[byte][4]int{
	'l': {0, 9, 5, 1}, 'r': {4, 9, 5, 1}, 'u': {4, 0, 1, 10}, 'd': {4, 9, 1, 9},
	'L': {0, 8, 6, 3}, 'R': {3, 8, 6, 3}, 'U': {3, 0, 3, 11}, 'D': {3, 8, 3, 10},
}

// brailleDots has the column and the row of each bit's dot.
var brailleDots = [8][2]int{{0, 0}, {0, 1}, {0, 2}, {1, 0}, {1, 1}, {1, 2}, {0, 3}, {1, 3}}

// outline makes shapes of the blocks, lines and dots, which few fonts have or join up. It
// returns no boxes for a character that is to be drawn as text.
func outline(content string, x, y int) (boxes []box, density float64) {
	r, _ := utf8.DecodeRuneInString(content)
	for _, arm := range arms(r) {
		b := armBoxes[arm]
		boxes = append(boxes, box{x + b[0], y + b[1], b[2], b[3]})
	}
	switch {
	case r >= '▁' && r <= '█':
		height := cellHeight * int(r-'▁'+1) / 8
		boxes = []box{{x, y + cellHeight - height, cellWidth, height}}
	case r >= '▉' && r <= '▏':
		boxes = []box{{x, y, cellWidth * int('▏'-r+1) / 8, cellHeight}}
	case r == '■':
		boxes = []box{{x, y + 5, cellWidth - 1, cellWidth - 1}}
	case r == '░' || r == '▒':
		return []box{{x, y, cellWidth, cellHeight}}, 0.25 * float64(r-'░'+1)
	case r >= 0x2800 && r <= 0x28ff:
		for bit, dot := range brailleDots {
			if r>>bit&1 == 1 {
				boxes = append(boxes, box{x + 1 + 4*dot[0], y + 1 + 9*dot[1]/2, 2, 2})
			}
		}
	}
	return boxes, 1
}
