package cluster

import (
	"cmp"
	"crypto/hmac"
	"errors"
	"fmt"
	"net"
	"net/url"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats-server/v2/server"
)

// Listen says where an embedded server listens, and with which certificate, if any.
type Listen struct {
	Address           string // host:port; the port 0 is any free one
	CertFile, KeyFile string
}

// A Server is an embedded NATS server, which admits only clients that have the token. It writes no files.
type Server struct {
	Address Address // for workers
	inner   *server.Server
}

// StartServer starts a server, and returns once it accepts connections. It reports rejected
// connections to logf.
func StartServer(listen Listen, token string, logf func(format string, args ...any)) (*Server, error) {
	if strings.Contains(listen.Address, "@") { // the other errors would print a password
		return nil, errors.New("--listen takes no login; for an existing server, use --nats")
	}
	host, portText, err := net.SplitHostPort(listen.Address)
	port, portErr := strconv.ParseUint(portText, 10, 16)
	if err != nil || portErr != nil {
		return nil, fmt.Errorf("cannot listen on %q: expected an address and a port, such as 127.0.0.1:4222",
			listen.Address)
	}
	login := embeddedLogin(token).Token
	options := &server.Options{
		Host: host, Port: cmp.Or(int(port), server.RANDOM_PORT), NoSigs: true,
		// An older worker logs in with the token itself. It is let in, to be told that its version differs.
		CustomClientAuthentication: loginTokens{login, token},
	}
	scheme := "nats"
	if listen.CertFile != "" {
		scheme, options.TLS = "tls", true
		options.TLSConfig, err = server.GenTLSConfig(&server.TLSConfigOpts{CertFile: listen.CertFile,
			KeyFile: listen.KeyFile})
		if err != nil {
			return nil, fmt.Errorf("cannot use %s and %s: %w", listen.CertFile, listen.KeyFile, err)
		}
	}
	s := new(Server)
	if err := s.start(options, &serverLog{logf: logf, secrets: []string{token, login}}); err != nil {
		s.Close()
		return nil, fmt.Errorf("cannot listen on %s: %w", listen.Address, err)
	}
	if host == "" || net.ParseIP(host).IsUnspecified() {
		host, _ = os.Hostname()
	}
	portText = strconv.Itoa(s.inner.Addr().(*net.TCPAddr).Port)
	s.Address = Address{[]*url.URL{{Scheme: scheme, Host: net.JoinHostPort(host, portText)}}, defaultSearch}
	return s, nil
}

// loginTokens admits a client that has any of them.
type loginTokens []string

func (tokens loginTokens) Check(client server.ClientAuthentication) bool {
	given := []byte(client.GetOpts().Token)
	return len(given) > 0 &&
		slices.ContainsFunc(tokens, func(token string) bool { return hmac.Equal(given, []byte(token)) })
}

func (s *Server) start(options *server.Options, log *serverLog) (err error) {
	if s.inner, err = server.NewServer(options); err != nil {
		return err
	}
	s.inner.SetLoggerV2(log, false, false, false)
	s.inner.Start()
	for range 200 {
		if fatal := log.fatal.Load(); fatal != nil {
			return errors.New((*fatal)[strings.LastIndex(*fatal, ": ")+1:])
		}
		if s.inner.ReadyForConnections(50 * time.Millisecond) {
			return nil
		}
	}
	return errors.New("the server does not start")
}

// Close stops it.
func (s *Server) Close() {
	if s.inner != nil {
		s.inner.Shutdown()
		s.inner.WaitForShutdown()
	}
}

// A serverLog forwards the server's errors, without any secret.
type serverLog struct {
	logf        func(format string, args ...any)
	secrets     []string
	fatal       atomic.Pointer[string]
	lastRefusal atomic.Int64 // in Unix seconds
}

func (l *serverLog) Errorf(format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	// A worker with the wrong token tries several logins in a row.
	if now := time.Now().Unix(); strings.Contains(text, "authentication error") && l.lastRefusal.Swap(now) == now {
		return
	}
	for _, secret := range l.secrets {
		text = strings.ReplaceAll(text, secret, "(the token)")
	}
	l.logf("the server rejected %s", text)
}

func (l *serverLog) Fatalf(format string, args ...any) {
	l.fatal.Store(new(strings.Trim(fmt.Sprintf(format, args...), `"`)))
}

func (*serverLog) Noticef(string, ...any) {}
func (*serverLog) Warnf(string, ...any)   {}
func (*serverLog) Debugf(string, ...any)  {}
func (*serverLog) Tracef(string, ...any)  {}
