package cluster

import (
	"cmp"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"fmt"
	"net"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nkeys"
)

// newCertificate returns the files of a self-signed certificate for loopback.
func newCertificate(t *testing.T) (certFile, keyFile string) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	check(t, err)
	template := &x509.Certificate{
		Subject: pkix.Name{CommonName: "lab"}, NotAfter: time.Now().Add(time.Hour),
		IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
	}
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, key.Public(), key)
	check(t, err)
	private, err := x509.MarshalPKCS8PrivateKey(key)
	check(t, err)
	return saveFile(t, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate})),
		saveFile(t, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: private}))
}

func newKey(t *testing.T, kind nkeys.PrefixByte) (pair nkeys.KeyPair, public string, seed []byte) {
	pair, err := nkeys.CreatePair(kind)
	check(t, err)
	public, publicErr := pair.PublicKey()
	seed, err = pair.Seed()
	check(t, cmp.Or(publicErr, err))
	return pair, public, seed
}

func TestAnonymousClientsBesideASystemAccount(t *testing.T) {
	t.Parallel()
	site := startSite(t, `accounts {$SYS {users [{user: admin, password: secret}]}}`)
	openLab(t, siteConfig(t, "", site)).solveWithWorker()
}

func TestAUserAndPassword(t *testing.T) {
	t.Parallel()
	// These are the permissions that the manual asks an administrator for.
	site := startSite(t, `max_subscriptions: 4
		authorization {users [
			{user: me, password: "secret,secret", permissions {publish: "fathom.>", subscribe: "fathom.>"}}
			{user: deaf, password: secret, permissions {subscribe: "other.>"}}
			{user: mute, password: secret, permissions {publish: "other.>"}}
		]}`)
	openLab(t, siteConfig(t, "me:secret,secret@", site)).solveWithWorker()

	down := startSite(t, "")
	config := siteConfig(t, "me:secret,wrong@", down, site)
	down.Shutdown()
	wantRefusal(t, config, `refuses the user "me" or its password`)
	wantRefusal(t, siteConfig(t, "", site), "needs a login", PasswordVariable)
	for _, login := range []string{"deaf:secret@", "mute:secret@"} {
		config := siteConfig(t, login, site)
		config.Timeout = time.Second
		config.Address.search = "other"
		wantRefusal(t, config, "Permissions Violation", "publish and subscribe to fathom.other.>")
	}
}

func TestASiteWideTokenCannotSign(t *testing.T) {
	t.Parallel()
	site := startSite(t, "authorization {token: secret}")
	l := openLab(t, siteConfig(t, "secret@", site))
	neighbour := l.worker("neighbour", nil)
	neighbour.Token = "secret"
	wantError(t, neighbour.Work(t.Context()), "has a different token")
	if l.solveWithWorker(); l.Warnings() != nil {
		t.Error(l.Warnings())
	}
	wantRefusal(t, siteConfig(t, "wrong-secret@", site), "refuses the login token")
}

func TestASiteWideTokenStillWorksAsTheOnlySecret(t *testing.T) {
	t.Parallel()
	config := siteConfig(t, "", startSite(t, "authorization {token: %q}", access.Token))
	l := openLab(t, config)
	warned := make(chan []string, 1)
	l.solveWithWorker(func(w *Worker) { w.Warn = func(warnings ...string) { warned <- warnings } })
	for _, warnings := range [][]string{l.Warnings(), <-warned} {
		wantError(t, fmt.Errorf("%q", warnings), "everyone who has that login can sign", LoginTokenVariable)
	}
	config.Generated = true // such a token is never sent
	wantRefusal(t, config, "needs a login")
}

func TestTheEmbeddedServersLoginCannotSign(t *testing.T) {
	l := openLab(t, Config{})
	link, err := connect(l.Address(), access)
	check(t, err)
	defer link.Close()
	if strings.Contains(link.Opts.Token, access.Token) || link.warnings() != nil {
		t.Error("the token has crossed the network")
	}
}

func TestASitesLoginDoesNotKeepAWorkerFromAnEmbeddedServer(t *testing.T) {
	t.Parallel()
	l := openLab(t, Config{})
	l.solveWithWorker(func(w *Worker) { w.Login = Login{Token: "the site's secret"} })
	if log := fmt.Sprint(l.Roster().Events); strings.Contains(log, "secret") {
		t.Error(log)
	}
}

func TestACredentialsFile(t *testing.T) {
	t.Parallel()
	operator, operatorID, _ := newKey(t, nkeys.PrefixByteOperator)
	account, accountID, _ := newKey(t, nkeys.PrefixByteAccount)
	operatorJWT, err := jwt.NewOperatorClaims(operatorID).Encode(operator)
	check(t, err)
	accountJWT, err := jwt.NewAccountClaims(accountID).Encode(operator)
	check(t, err)
	site := startSite(t, "operator: %s\nresolver: MEMORY\nresolver_preload {%s: %s}",
		operatorJWT, accountID, accountJWT)
	credentials := func(expires time.Time) string {
		_, userID, seed := newKey(t, nkeys.PrefixByteUser)
		claims := jwt.NewUserClaims(userID)
		claims.Expires = expires.Unix()
		userJWT, err := claims.Encode(account)
		check(t, err)
		text, err := jwt.FormatUserConfig(userJWT, seed)
		check(t, err)
		return saveFile(t, text)
	}
	config := siteConfig(t, "", site)
	for path, want := range map[string]string{
		credentials(time.Now().Add(-time.Hour)): "refuses the credentials in",
		saveFile(t, []byte("a secret")):         "has no user's NKey seed",
		saveFile(t, nil) + ".missing":           "no such file",
	} {
		config.CredsFile = path
		wantRefusal(t, config, want, path)
	}
	config.CredsFile = credentials(time.Now().Add(time.Hour))
	openLab(t, config).solveWithWorker()
}

func TestAnNKeySeed(t *testing.T) {
	t.Parallel()
	_, userID, seed := newKey(t, nkeys.PrefixByteUser)
	config := siteConfig(t, "", startSite(t, "authorization {users [{nkey: %s}]}", userID))
	config.CredsFile = saveFile(t, seed)
	openLab(t, config).solveWithWorker()
}

func TestAClientCertificate(t *testing.T) {
	t.Parallel()
	serverCert, serverKey := newCertificate(t)
	clientCert, clientKey := newCertificate(t)
	site := startSite(t, `tls {cert_file: %q, key_file: %q, ca_file: %q, verify_and_map: true, timeout: 30}
		authorization {users [{user: "CN=lab"}]}`, serverCert, serverKey, clientCert)
	config := siteConfig(t, "tls://", site)
	config.CAFile = serverCert
	wantRefusal(t, config, "if it needs a client certificate, use --tls-cert")
	config.CertFile, config.KeyFile = newCertificate(t)
	wantRefusal(t, config, "check that it trusts the client certificate in "+config.CertFile)
	config.CertFile = clientCert
	wantRefusal(t, config, "private key does not match")
	config.KeyFile = clientKey
	openLab(t, config).solveWithWorker()

	wantRefusal(t, siteConfig(t, "tls://", startSite(t, "")), "does not offer TLS")
}

func TestAWorkerSaysWhenItsLoginIsWithdrawn(t *testing.T) {
	t.Parallel()
	site := startSite(t, "authorization {user: me, password: secret}")
	l, tree := openLab(t, siteConfig(t, "me:secret@", site)), newTree(30, 20*time.Millisecond)
	l.spread(tree.instance())
	ended := make(chan error, 1)
	go func() { ended <- l.worker("far", tree.instance()).Work(t.Context()) }()
	l.awaitEvent("far joined")
	const changed = "listen: 127.0.0.1:-1\nauthorization {user: me, password: changed}"
	check(t, os.WriteFile(site.file, []byte(changed), 0o600))
	check(t, site.Reload())
	wantError(t, <-ended, `refuses the user "me"`)
	l.awaitEvent(`refuses the user "me"`)
}
