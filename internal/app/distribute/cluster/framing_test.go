package cluster

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func TestAMessageArrivesWholeOrNotAtAll(t *testing.T) {
	const limit = 100
	random, s := rand.New(rand.NewPCG(1, 2)), signer{access.Token}
	a := assembler{signer: s}
	for round := range 1000 {
		// Messages of equal length have fragments that would fit together.
		message := s.sign(reportKind, strings.Repeat(string(rune('a'+round%26)), 60+round/10))
		pieces := s.fragments(message, limit)
		kept := slices.DeleteFunc(slices.Clone(pieces), func([]byte) bool { return random.IntN(4) == 0 })
		var arrived [][]byte
		for _, piece := range kept {
			if len(piece) > limit {
				t.Fatalf("a fragment has %d bytes", len(piece))
			}
			if whole, complete := a.add("one", piece); complete {
				arrived = append(arrived, whole)
			}
			a.add("another", pieces[0])
		}
		var want [][]byte
		if len(kept) == len(pieces) {
			want = [][]byte{message}
		}
		if !slices.EqualFunc(arrived, want, bytes.Equal) {
			t.Fatalf("%d of %d fragments gave %q", len(kept), len(pieces), arrived)
		}
	}
}
