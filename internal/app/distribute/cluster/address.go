package cluster

import (
	"cmp"
	"errors"
	"net"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/fathom/fathom/internal/format/pattern"
)

// An Address is a server, or several servers of one NATS cluster, and the name of one search there.
// It never holds a login, so it is safe to print.
type Address struct {
	servers []*url.URL
	search  string
}

const defaultSearch = "default"

var (
	searchName = pattern.New(`^[A-Za-z0-9_-]+$`)
	// Only a comma before a scheme can begin another login. Any other comma before an @ is in a password.
	nextURL    = pattern.New(`(?i),\s*((?:nats|tls)://)`)
	schemeName = pattern.New(`^[A-Za-z]+://`)
	// Without a scheme, a login is told from a file's name by its colon. One letter before that is a drive.
	loginInArgument = pattern.New(`(?is)(?:nats|tls)://(.*@)|(?:^|=)([^/\\:=]{2,}:.*@)`)
	// This is either a second login, or a password that looks like the start of a list.
	listInLogin = pattern.New(`@.*,`)

	errAddress = errors.New("expected a server such as nats://host:4222 or tls://host:4222, or several with commas")
)

// ParseAddress reads nats://LOGIN@HOST:PORT/NAME, or a list of those with commas between. The scheme
// may be tls, LOGIN is USER:PASSWORD or a token, and everything but the host may be omitted. An error
// never quotes the text, as that may hold a password.
func ParseAddress(text string) (address Address, login Login, err error) {
	const separator = "\x00" // which no command line can hold
	for i, part := range strings.Split(nextURL.ReplaceAllString(text, separator+"$1"), separator) {
		prefix := schemeName.FindString(part)
		hosts := part[len(prefix):]
		if at := strings.LastIndex(hosts, "@"); at >= 0 {
			own, err := parseLogin(hosts[:at])
			if err != nil {
				return Address{}, Login{}, err
			}
			if i > 0 && own != login {
				return Address{}, Login{}, errors.New("the servers of a list share one login: put it before the first")
			}
			login, hosts = own, hosts[at+1:]
		}
		for host := range strings.SplitSeq(hosts, ",") {
			if err := address.add(cmp.Or(prefix, "nats://") + strings.TrimSpace(host)); err != nil {
				return Address{}, Login{}, err
			}
		}
	}
	address.search = cmp.Or(address.search, defaultSearch)
	return address, login, nil
}

func parseLogin(text string) (Login, error) {
	if listInLogin.MatchString(text) {
		return Login{}, errors.New("put the login only before the first server, and write any @ in it as %40")
	}
	user, password, hasPassword := strings.Cut(text, ":")
	user, userErr := url.PathUnescape(user)
	password, passwordErr := url.PathUnescape(password)
	switch {
	case userErr != nil || passwordErr != nil:
		return Login{}, errors.New("a % in the login of a URL must be written %25")
	case hasPassword:
		return Login{User: user, Password: password}, nil
	}
	return Login{Token: user}, nil
}

// add appends one server, from a URL without a login.
func (a *Address) add(text string) error {
	server, err := url.Parse(text)
	if err != nil || server.Hostname() == "" || server.Scheme != "nats" && server.Scheme != "tls" {
		return errAddress
	}
	switch name := strings.Trim(server.Path, "/"); {
	case len(a.servers) > 0 && server.Scheme != a.servers[0].Scheme:
		return errors.New("the servers of a list must all be nats://, or all tls://")
	case name == "":
	case !searchName.MatchString(name):
		return errors.New("the name of a search, after the server, may have only letters, digits, - and _")
	case a.search != "" && a.search != name:
		return errors.New("a list of servers names one search: put /NAME after the last")
	default:
		a.search = name
	}
	a.servers = append(a.servers, &url.URL{Scheme: server.Scheme, Host: server.Host})
	return nil
}

func (a Address) urls() []string {
	urls := make([]string, len(a.servers))
	for i, server := range a.servers {
		urls[i] = server.String()
	}
	return urls
}

// String returns the address as [ParseAddress] reads it.
func (a Address) String() string {
	text := strings.Join(a.urls(), ",")
	if a.search != defaultSearch {
		text += "/" + a.search
	}
	return text
}

// Exposed reports whether the address leads over a network, and does not ask for TLS.
func (a Address) Exposed() bool {
	return slices.ContainsFunc(a.servers, func(server *url.URL) bool {
		host := server.Hostname()
		return server.Scheme != "tls" && host != "localhost" && !net.ParseIP(host).IsLoopback()
	})
}

// HideLogins removes from a message the login of any command-line argument that looks like a server's URL.
func HideLogins(message string, args []string) string {
	for _, arg := range args {
		if match := loginInArgument.FindStringSubmatch(arg); match != nil {
			login := match[1] + match[2][len(schemeName.FindString(match[2])):]
			quoted := strconv.Quote(login)
			message = strings.NewReplacer(login, "...@", quoted[1:len(quoted)-1], "...@").Replace(message)
		}
	}
	return message
}
