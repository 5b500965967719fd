package format

import (
	"testing"
	"time"
)

func TestFormats(t *testing.T) {
	for _, c := range [][2]string{
		{Int(-123456), "-123 456"}, {Int(999), "999"},
		{Short(9999), "9 999"}, {Short(999_600), "1.00 M"}, {Short(41_234_567), "41.2 M"},
		{Gap(0), "0.00 %"}, {Gap(1e-9), "<0.01 %"},
		{Clock(72400 * time.Millisecond), "1:12.4"}, {Clock(3723 * time.Second), "1:02:03"},
		{Duration(9960 * time.Millisecond), "10 s"}, {Bytes(3 << 29), "1.5 GiB"},
		{Text("é\x1b[2J\u202e\n"), `é\x1b[2J\u202e\n`},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
