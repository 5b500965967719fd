package cluster

import (
	"fmt"
	"strings"
	"testing"
)

func TestAddresses(t *testing.T) {
	for text, want := range map[string]string{
		"localhost:4222":                      "nats://localhost:4222 false {  }",
		"[::1]:2":                             "nats://[::1]:2 false {  }",
		"nats://me:secret@lab.example/big":    "nats://lab.example/big true {me secret }",
		"TLS://secret@lab.example:1":          "tls://lab.example:1 false {  secret}",
		"me:se,cr/e@t?#%25@localhost":         "nats://localhost false {me se,cr/e@t?#% }",
		"tls://me:se,cret@a:1, b:2/big":       "tls://a:1,tls://b:2/big false {me se,cret }",
		"nats://me:x@localhost,nats://me:x@b": "nats://localhost,nats://b true {me x }",

		"http://lab.example":             "expected a server",
		"":                               "expected a server",
		"a,":                             "expected a server",
		"nats://me:secret":               "expected a server",
		"me:secret@lab.example/a.b":      "only letters",
		"me:secret%@a":                   "%25",
		"nats://me:12,nats://secret@a":   "share one login",
		"nats://secret@a:1,secret@b:1":   "only before the first",
		"nats://me:secret@a,tls://b":     "all tls://",
		"nats://me:secret@a/one,b/other": "names one search",
	} {
		address, login, err := ParseAddress(text)
		if err != nil {
			wantError(t, err, want)
		} else if got := fmt.Sprint(address, " ", address.Exposed(), " ", login); got != want {
			t.Errorf("%q gave %q, want %q", text, got, want)
		}
	}
}

func TestLoginsAreHiddenInMessages(t *testing.T) {
	for arg, want := range map[string]string{
		`nats://me:a "b",c@d@host`:   "nats://...@host",
		"-nats=TLS://token@host":     "-nats=TLS://...@host",
		"ws://me:pass@host":          "ws://...@host",
		"me:pass@host:1":             "...@host:1",
		"tls://me:x@a,tls://me:x@b":  "tls://...@b",
		"data/me@lab.csv":            "data/me@lab.csv",
		`C:\me@lab.csv`:              `C:\me@lab.csv`,
		"nats://host:4222/plain-url": "nats://host:4222/plain-url",
	} {
		const message = "%s, or %[1]q, from me@example.org"
		if got := HideLogins(fmt.Sprintf(message, arg), []string{"work", arg}); got != fmt.Sprintf(message, want) {
			t.Errorf("%s gave %s", arg, got)
		}
	}
}

// wantError wants an error with each of the phrases, and with no secret. The tests' secrets all
// contain that word, except for the token.
func wantError(t *testing.T, err error, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if err == nil || !strings.Contains(err.Error(), phrase) {
			t.Fatalf("%v, want %q", err, phrase)
		}
	}
	if strings.Contains(err.Error(), "secret") || strings.Contains(err.Error(), access.Token) {
		t.Errorf("a secret is in: %v", err)
	}
}
