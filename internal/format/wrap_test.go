package format

import (
	"strings"
	"testing"
)

func TestWrappingKeepsNamesWhole(t *testing.T) {
	const text = "run WO-500, then --depth 1\u00a0200 on a-very-long-name"
	const hanging = "do run\n   WO-500,\n   then\n   --depth\n   1 200 on\n   a-very-long-name\n"
	if got := Hang("do ", text, 13); got != hanging {
		t.Errorf("%q", got)
	}
	if got := strings.Join(WrapWithin(text, 12), "|"); got != "run WO-500,|then --depth|1 200 on|a-very-long-|name" {
		t.Errorf("%q", got)
	}
}

func TestWidthIsATerminals(t *testing.T) {
	for text, want := range map[string]int{"किताबें": 5, "श्री": 3, "น้ำมัน": 4, "工場": 4, "e\u0301": 1, "👍🏽": 2} {
		if got := Width(text); got != want {
			t.Errorf("%s has width %d, want %d", text, got, want)
		}
	}
}
