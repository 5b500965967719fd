package cluster

import (
	"bytes"
	"crypto/tls"
	"encoding/hex"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/nats-io/nats.go"

	"github.com/fathom/fathom/internal/input/textfile"
)

// The environment variables that hold the token and the login.
const (
	TokenVariable      = "FATHOM_TOKEN"
	UserVariable       = "FATHOM_NATS_USER"
	PasswordVariable   = "FATHOM_NATS_PASSWORD"
	LoginTokenVariable = "FATHOM_NATS_TOKEN"
)

// Access is what a coordinator or a worker needs to take part in a search.
type Access struct {
	Token     string // the secret that signs messages
	Generated bool   // fathom generated Token, so no site's server knows it
	Login     Login

	CredsFile         string // a user's JWT and NKey seed, or the seed alone
	CertFile, KeyFile string // a client certificate
	CAFile            string // of the server's certificate, if the system does not know it

	Version string // of this program; both sides must have the same
}

// A Login admits a client to a server: a user and a password, or a token. The zero Login is anonymous.
type Login struct{ User, Password, Token string }

// embeddedLogin is the login of the server that --listen starts. It is derived from the token, so that
// the token itself never crosses the network.
func embeddedLogin(token string) Login {
	return Login{Token: hex.EncodeToString(signer{token}.signature("login", nil))}
}

// logins returns the logins to try, in order. A client cannot ask a server which kind it wants.
func (a Access) logins() []Login {
	switch {
	case a.CredsFile != "":
		return []Login{a.Login}
	case a.Login != Login{}: // a site's login may be in the environment of a worker that joins a --listen server
		return []Login{a.Login, embeddedLogin(a.Token)}
	case a.Generated || a.CertFile != "":
		return []Login{embeddedLogin(a.Token), {}}
	}
	// Released commands give a site's token in FATHOM_TOKEN.
	return []Login{embeddedLogin(a.Token), {}, {Token: a.Token}}
}

// fileOptions checks the credentials and certificates, and returns the options that use them.
func (a Access) fileOptions() (options []nats.Option, err error) {
	for _, path := range []string{a.CredsFile, a.CertFile, a.KeyFile, a.CAFile} {
		if _, err := os.ReadFile(path); path != "" && err != nil {
			return nil, fmt.Errorf("cannot read %s: %s", path, textfile.Reason(err))
		}
	}
	if a.CredsFile != "" {
		option, err := nats.NkeyOptionFromSeed(a.CredsFile)
		if err != nil {
			return nil, fmt.Errorf("%s has no user's NKey seed; --nats-creds takes a NATS .creds file", a.CredsFile)
		}
		// UserCredentials would send a lone seed to the server, in place of the JWT.
		if text, _ := os.ReadFile(a.CredsFile); bytes.Contains(text, []byte("USER JWT")) {
			option = nats.UserCredentials(a.CredsFile)
		}
		options = append(options, option)
	}
	if a.CertFile != "" {
		if _, err := tls.LoadX509KeyPair(a.CertFile, a.KeyFile); err != nil {
			return nil, fmt.Errorf("cannot use %s and %s: %w", a.CertFile, a.KeyFile, err)
		}
		options = append(options, nats.ClientCert(a.CertFile, a.KeyFile))
	}
	if a.CAFile != "" {
		if nats.RootCAs(a.CAFile)(new(nats.Options)) != nil {
			return nil, fmt.Errorf("%s has no certificate in PEM format, which --tls-ca needs", a.CAFile)
		}
		options = append(options, nats.RootCAs(a.CAFile))
	}
	return options, nil
}

func isLoginError(err error) bool {
	return slices.ContainsFunc(
		[]error{nats.ErrAuthorization, nats.ErrAuthExpired, nats.ErrAuthRevoked, nats.ErrAccountAuthExpired},
		func(target error) bool { return errors.Is(err, target) })
}

// loginRefusal names the login that a server has refused, without its secret.
func (a Access) loginRefusal() string {
	const ways = "set " + UserVariable + " and " + PasswordVariable + ", or " + LoginTokenVariable +
		", or use --nats-creds"
	switch {
	case a.CredsFile != "":
		return "refuses the credentials in " + a.CredsFile + "; check that they are for this server, and still valid"
	case a.Login.Token != "":
		return "refuses the login token; check it in the URL or in " + LoginTokenVariable
	case a.Login != Login{}:
		return fmt.Sprintf("refuses the user %s or its password; check them in the URL, or in %s and %s",
			textfile.Quote(a.Login.User), UserVariable, PasswordVariable)
	case a.CertFile != "":
		return "refuses the certificate in " + a.CertFile + " as a login; if it needs another, " + ways
	case a.Generated:
		return "needs a login: " + ways
	}
	return "needs a login, and refuses the token in " + TokenVariable + " as one. For a coordinator's own server " +
		"(--listen), copy its token; for a site's server, " + ways
}

// explain adds the remedy to an error from connecting to a server. The result is a [permanentError]
// unless the server may only be down or full.
func (a Access) explain(server string, err error) error {
	var cause string
	verification, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	switch {
	case isLoginError(err):
		cause = a.loginRefusal()
	case untrusted:
		cause = fmt.Sprintf("has a certificate that is not trusted (%v); use a host name that it lists, and give "+
			"its authority's certificate with --tls-ca", verification.Err)
	case errors.Is(err, nats.ErrSecureConnWanted):
		cause = "does not offer TLS; use nats:// and no --tls- flag, or turn TLS on at the server"
	case !errors.Is(err, nats.ErrTLS) && !strings.Contains(err.Error(), "remote error: tls"):
		return fmt.Errorf("cannot reach %s: %w", server, err)
	case a.CertFile == "":
		cause = fmt.Sprintf("broke off TLS (%v); if it needs a client certificate, use --tls-cert and --tls-key", err)
	default:
		cause = fmt.Sprintf("broke off TLS (%v); check that it trusts the client certificate in %s", err, a.CertFile)
	}
	return permanentError{errors.New(server + " " + cause)}
}

// A permanentError is one that retrying would not fix.
type permanentError struct{ error }

func isPermanent(err error) bool {
	_, permanent := errors.AsType[permanentError](err)
	return permanent
}
