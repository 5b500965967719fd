package cluster

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	mathrand "math/rand/v2"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
)

// A link is a connection for one search. It reconnects automatically, to any of the address's servers,
// until it is closed. It makes one request at a time.
type link struct {
	*nats.Conn
	signer
	address Address
	access  Access
	login   Login // the one that the server accepted

	inbox   string // the subject of the replies to its requests
	replies chan *nats.Msg
	denial  atomic.Pointer[error] // the first subject or subscription that the server has denied it
}

// minPayload is the smallest max_payload at which fragments are still mostly data.
const minPayload = 1 << 10

// connect tries the servers in random order, which spreads the workers over them. It tries one at a
// time, since the client library would report only the last server's error.
func connect(address Address, access Access, more ...nats.Option) (*link, error) {
	files, err := access.fileOptions()
	if err != nil {
		return nil, permanentError{err}
	}
	l := &link{signer: signer{access.Token}, address: address, access: access, replies: make(chan *nats.Msg, 64)}
	l.inbox = l.subject(replyKind) + "." + rand.Text()
	options := slices.Concat([]nats.Option{
		nats.Name("fathom " + address.search),
		nats.MaxReconnects(-1), nats.ReconnectWait(100 * time.Millisecond),
		nats.ReconnectJitter(50*time.Millisecond, 50*time.Millisecond),
		nats.ReconnectBufSize(-1),      // what cannot be sent now is out of date later
		nats.IgnoreDiscoveredServers(), // the login goes only to servers that the user has named
		// A server that hangs is left after three pings, which is within DefaultTimeout.
		nats.PingInterval(2 * time.Second), nats.FlusherTimeout(DefaultTimeout),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { l.noteDenial(err) }),
	}, files, more)
	servers := address.urls()
	var failure error
	for _, i := range mathrand.Perm(len(servers)) {
		if err = l.logIn(servers[i], options); err == nil {
			return l, l.prepare()
		}
		if !isPermanent(failure) {
			failure = access.explain(servers[i], err)
		}
	}
	if !isPermanent(failure) {
		failure = access.explain(address.String(), err)
	}
	return nil, failure
}

func (l *link) logIn(server string, options []nats.Option) (err error) {
	for _, l.login = range l.access.logins() {
		l.Conn, err = nats.Connect(server,
			append(options, nats.UserInfo(l.login.User, l.login.Password), nats.Token(l.login.Token))...)
		if !isLoginError(err) {
			break
		}
	}
	return err
}

// prepare finishes connecting, and closes the link if that fails.
func (l *link) prepare() error {
	err := cmp.Or(l.SetServerPool(l.address.urls()), l.listen(l.inbox, func(message *nats.Msg) {
		select {
		case l.replies <- message:
		default: // the request is repeated
		}
	}))
	if limit := l.MaxPayload(); err == nil && limit < minPayload {
		err = permanentError{fmt.Errorf("%s has a max_payload of %d bytes; ask its administrator for at least %d",
			l.address, limit, minPayload)}
	}
	if err != nil {
		l.Close()
	}
	return err
}

// warnings say whether the token that signs messages is known to the server's other users.
func (l *link) warnings() []string {
	if l.token != l.login.Token && l.token != l.login.Password {
		return nil
	}
	return []string{fmt.Sprintf("%s is also the login of %s, so everyone who has that login can sign messages, "+
		"and so falsify the result. Give the login in %s or %s, and set %[1]s to a value that only your machines know",
		TokenVariable, l.address, LoginTokenVariable, PasswordVariable)}
}

// noteDenial records an error by which the server enforces a permission or a limit.
func (l *link) noteDenial(err error) {
	denied := errors.Is(err, nats.ErrPermissionViolation) || errors.Is(err, nats.ErrMaxSubscriptionsExceeded)
	if denied && !strings.Contains(err.Error(), jetStreamAPI) { // which only [link.deleteOldStream] uses
		l.denial.CompareAndSwap(nil, new(fmt.Errorf(
			"%s restricts this login (%w); ask its administrator to let it publish and subscribe to %s, "+
				"with 4 subscriptions", l.address, err, l.subject(">"))))
	}
}

// failure returns a [permanentError] if the link cannot work any more, and otherwise nil.
func (l *link) failure() error {
	if denial := l.denial.Load(); denial != nil {
		return permanentError{*denial}
	}
	if l.IsClosed() {
		return permanentError{l.access.explain(l.address.String(), cmp.Or(l.LastError(), nats.ErrConnectionClosed))}
	}
	return nil
}

func (l *link) subject(k kind) string { return "fathom." + l.address.search + "." + string(k) }

func (l *link) subjectFor(worker string) string { return l.subject(updateKind) + "." + worker }

// listen subscribes to a subject, and calls receive with each complete message.
func (l *link) listen(subject string, receive func(*nats.Msg)) error {
	pieces := assembler{signer: l.signer}
	_, err := l.Subscribe(subject, func(message *nats.Msg) {
		var complete bool
		if message.Data, complete = pieces.add(message.Reply, message.Data); complete {
			receive(message)
		}
	})
	return err
}

// send publishes a signed message of any size. inbox is empty unless it is a request.
func (l *link) send(subject, inbox string, message []byte) error {
	for _, piece := range l.fragments(message, int(l.MaxPayload())) {
		if err := l.PublishMsg(&nats.Msg{Subject: subject, Reply: inbox, Data: piece}); err != nil {
			return err
		}
	}
	return nil
}

// notify sends a state update. If that is lost, the next reply or the next update replaces it.
func (l *link) notify(subject string, update stateUpdate) {
	_ = l.send(subject, "", l.sign(updateKind, update))
}

// respond sends the reply to a request. If that is lost, the worker repeats the request.
func (l *link) respond(request *nats.Msg, reply envelope) {
	reply.Request = request.Data[:signatureSize]
	_ = l.send(request.Reply, "", l.sign(replyKind, reply))
}

// The reasons for a request to go unanswered, apart from [errSignature].
var (
	errDisconnected  = errors.New("the connection to the server is lost")
	errNoCoordinator = errors.New("the server is up, but no search of that name is running there")
	errNoReply       = errors.New("the server is up, but no reply comes")
	errBusy          = errors.New("the coordinator is busy")
)

// isNoSubscriber reports whether a reply is the server's notice that nobody has received the request.
func isNoSubscriber(reply *nats.Msg) bool {
	return len(reply.Data) == 0 && reply.Header.Get("Status") == "503"
}

// A refusalError is a coordinator's reason for refusing a worker.
type refusalError struct{ error }

// ask sends a request, and waits up to wait for its reply. A late reply to an earlier copy of the same
// request also counts. Whatever else arrives is ignored, since any client of the server can reply.
func (l *link) ask(ctx context.Context, k kind, request, reply any, wait time.Duration) error {
	signed := l.sign(k, request)
	if err := l.send(l.subject(k), l.inbox, signed); err != nil {
		return cmp.Or(l.failure(), errDisconnected)
	}
	timeout, reason := time.After(wait), errNoReply
	for {
		var message *nats.Msg
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-timeout:
			if errors.Is(reason, errNoReply) && !l.IsConnected() {
				reason = errDisconnected
			}
			return cmp.Or(l.failure(), reason)
		case message = <-l.replies:
		}
		var e envelope
		switch {
		case isNoSubscriber(message):
			// A backlog of these would otherwise hide the reply.
			if len(l.replies) == 0 {
				return cmp.Or(l.failure(), errNoCoordinator)
			}
		case len(message.Data) == 0: // see [Coordinator.receive]
			if !errors.Is(reason, errBusy) {
				reason = errSignature
			}
		case l.verify(replyKind, message.Data, &e) != nil:
		case e.Refusal != "" && (e.Request == nil || bytes.HasPrefix(signed, e.Request)):
			return refusalError{errors.New(e.Refusal)}
		case !bytes.Equal(e.Request, signed[:signatureSize]):
		case e.Busy:
			reason = errBusy
		default:
			return json.Unmarshal(e.Body, reply)
		}
	}
}
