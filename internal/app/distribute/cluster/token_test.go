package cluster

import (
	"os"
	"testing"
	"time"
)

func TestASavedTokenIsForOneAddressAndExpires(t *testing.T) {
	for _, variable := range []string{"HOME", "XDG_CACHE_HOME", "LocalAppData"} {
		t.Setenv(variable, t.TempDir())
	}
	check(t, SaveToken("old", "A"))
	check(t, SaveToken("recent", "B"))
	path, err := tokenFile("old")
	check(t, err)
	check(t, os.Chtimes(path, time.Time{}, time.Now().Add(-tokenLifetime-time.Hour)))
	check(t, SaveToken("new", "C"))
	for address, want := range map[string]string{"old": "", "recent": "B", "new": "C", "unknown": ""} {
		if got := SavedToken(address); got != want {
			t.Errorf("%s has %q, want %q", address, got, want)
		}
	}
}
