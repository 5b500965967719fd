package locale

import (
	"runtime"
	"testing"
)

func TestOnlyALocaleThatIsSetRulesOutUTF8(t *testing.T) {
	for _, c := range []struct {
		all, ctype, lang string
		want             bool
	}{
		{"", "", "", true}, {"", "", "de_DE.utf8", true}, {"", "UTF-8", "C", true}, {"C.UTF-8", "C", "C", true},
		{"C", "", "en_US.UTF-8", false}, {"", "", "POSIX", false}, {"", "fr_FR.ISO-8859-1", "C.UTF-8", false},
	} {
		t.Setenv("LC_ALL", c.all)
		t.Setenv("LC_CTYPE", c.ctype)
		t.Setenv("LANG", c.lang)
		if IsUTF8() != (c.want || runtime.GOOS == "windows") {
			t.Errorf("%+v", c)
		}
	}
}

func TestSpellingLeavesTheUsersText(t *testing.T) {
	var speller Speller
	speller.Keep("A–B")
	speller.KeepQuoted(`2 × 3: "\"4…" is no number`)
	got := speller.Spell("2 × 3½ ≤ ⅓ + 1⅓ for Zoë, A–B, caf\xe9 and 4…")
	if want := "2 x 3.5 <= 1/3 + 1 1/3 for Zoë, A–B, caf\xe9 and 4…"; got != want {
		t.Errorf("%q, want %q", got, want)
	}
}
