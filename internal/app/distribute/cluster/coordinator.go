package cluster

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/distribute/roster"
	"github.com/fathom/fathom/models"
)

// DefaultTimeout is how long a worker may be silent before its loan is reassigned.
const DefaultTimeout = 10 * time.Second

// A Config says how a coordinator reaches its workers: through an embedded server, or else at an address.
type Config struct {
	Access
	Listen  Listen
	Address Address
	Timeout time.Duration
	// Command formats the command line with which a worker joins.
	Command func(Address) string
}

// A Search is a search that a coordinator distributes.
type Search struct {
	Instance models.Instance
	Options  models.Options
	Model    models.Model
	Config   engine.Config
	Search   *engine.Search
}

// A Coordinator lends out the nodes of one search after another. Its methods are safe for concurrent use.
type Coordinator struct {
	config Config
	server *Server // or nil
	link   *link
	events eventLog
	roster atomic.Pointer[roster.Roster]

	requests chan *nats.Msg
	pending  sync.Map // the signatures of the requests that have no reply yet
	failed   bool     // the link has failed permanently, and the log has said so
	searches chan Search
	close    func()
	done     chan struct{}
}

// tick is how often the coordinator checks its search when no report arrives.
const tick = 20 * time.Millisecond

// Coordinate starts accepting workers. They wait until [Coordinator.Distribute] gives them a search.
func Coordinate(config Config) (_ *Coordinator, err error) {
	config.Timeout = cmp.Or(config.Timeout, DefaultTimeout)
	c := &Coordinator{requests: make(chan *nats.Msg, 1<<14), searches: make(chan Search), done: make(chan struct{})}
	options := c.connectionEvents()
	if config.Listen.Address != "" {
		removeOldFolders()
		if c.server, err = StartServer(config.Listen, config.Token, c.events.warnf); err != nil {
			return nil, err
		}
		config.Address, options = c.server.Address, []nats.Option{nats.InProcessServer(c.server.inner)}
	}
	c.config = config
	if err := c.connect(options); err != nil {
		c.disconnect()
		return nil, err
	}
	c.publishRoster(nil)
	ctx, cancel := context.WithCancel(context.Background())
	c.close = cancel
	go c.run(ctx)
	return c, nil
}

// connectionEvents returns the options that log the loss of a site's server, and the recovery.
func (c *Coordinator) connectionEvents() []nats.Option {
	var refused atomic.Bool
	return []nats.Option{
		nats.NoCallbacksAfterClientClose(),
		nats.IgnoreAuthErrorAbort(), // the search may outlast the renewal of its credentials
		nats.DisconnectErrHandler(func(*nats.Conn, error) {
			c.events.warnf("the connection to the server is lost; the search continues here while it reconnects to %s",
				c.config.Address)
		}),
		nats.ReconnectErrHandler(func(_ *nats.Conn, err error) {
			if err = c.config.explain(c.config.Address.String(), err); isPermanent(err) && !refused.Swap(true) {
				c.events.warnf("%v", err)
			}
		}),
		nats.ReconnectHandler(func(conn *nats.Conn) {
			refused.Store(false)
			c.events.add("reconnected to "+conn.ConnectedUrl(), false)
		}),
	}
}

func (c *Coordinator) connect(options []nats.Option) (err error) {
	address, access := c.config.Address, c.config.Access
	if c.server != nil { // within the process there is no network to secure
		address, _, _ = ParseAddress("localhost")
		access = Access{Token: access.Token}
	}
	if c.link, err = connect(address, access, options...); err != nil {
		return err
	}
	if c.server == nil {
		if err := c.checkNameIsFree(); err != nil {
			return err
		}
		c.link.deleteOldStream()
	}
	for _, k := range []kind{joinKind, instanceKind, reportKind} {
		err = cmp.Or(err, c.link.listen(c.link.subject(k), c.receive))
	}
	if err = cmp.Or(err, c.link.Flush()); err != nil {
		return fmt.Errorf("the server at %s has gone: %w", address, err)
	}
	c.link.noteDenial(c.link.LastError()) // the error handler may not have run yet
	return c.link.failure()
}

// checkNameIsFree asks to join, which any other coordinator of this name refuses. Silence means that
// the subject has only other subscribers, such as a monitor of all traffic.
func (c *Coordinator) checkNameIsFree() error {
	address := c.config.Address
	wait := min(max(c.config.Timeout/5, time.Second/5), 5*time.Second)
	err := c.link.ask(context.Background(), joinKind, joinRequest{Nonce: rand.Text()}, new(joinReply), wait)
	_, refused := errors.AsType[refusalError](err)
	switch {
	case refused || errors.Is(err, errSignature):
		return fmt.Errorf("another search is running at %s; give this one a name of its own, as in %s",
			address, Address{address.servers, "NAME"})
	case errors.Is(err, errDisconnected):
		return fmt.Errorf("the server at %s has gone", address)
	}
	return c.link.failure()
}

func (c *Coordinator) disconnect() {
	if c.link != nil {
		c.link.Close()
	}
	if c.server != nil {
		c.server.Close()
	}
}

// Address is where workers join.
func (c *Coordinator) Address() Address { return c.config.Address }

// Warnings are about the login that the server has accepted.
func (c *Coordinator) Warnings() []string { return c.link.warnings() }

// Roster returns the workers as they were a moment ago.
func (c *Coordinator) Roster() *roster.Roster { return c.roster.Load() }

// Distribute assigns the workers to a search. The previous search must have ended.
func (c *Coordinator) Distribute(search Search) {
	select {
	case c.searches <- search:
	case <-c.done:
	}
}

// Close dismisses the workers.
func (c *Coordinator) Close() {
	c.close()
	<-c.done
}

// run is the only goroutine that accesses the workers' state.
func (c *Coordinator) run(ctx context.Context) {
	defer close(c.done)
	defer c.disconnect()
	var workers *workerSet
	defer func() {
		// A model may panic on a worker's solution. The search then continues without workers.
		if cause := recover(); cause != nil {
			c.events.warnf("no more work is handed out, after an internal error: %v\n%s", cause, debug.Stack())
			workers.recallAll()
		}
		c.publishRoster(workers)
		c.dismiss()
	}()
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case search := <-c.searches:
			workers = newWorkerSet(c, search)
		case message := <-c.requests:
			c.serve(workers, message)
		case <-workers.localIdle():
		case <-ticker.C:
			workers.tick()
			c.checkLink()
			c.publishRoster(workers)
		}
		if len(c.requests) == 0 { // reports first, as they may free workers or bring nodes
			workers.balance()
		}
	}
}

func (c *Coordinator) checkLink() {
	if err := c.link.failure(); err != nil && !c.failed {
		c.failed = true
		c.events.warnf("workers may be unable to help: %v", err)
	}
}

func (c *Coordinator) dismiss() {
	c.link.notify(c.link.subject(updateKind), stateUpdate{Closed: true}) // if this is lost, they time out
	_ = c.link.FlushTimeout(time.Second / 4)
}

func (c *Coordinator) kindOf(request *nats.Msg) kind {
	return kind(request.Subject[len(c.link.subject("")):])
}

// receive passes a request to [Coordinator.run]. That blocks while the search copies its nodes for a
// checkpoint, so receive itself sends the replies that show the coordinator to be alive.
func (c *Coordinator) receive(request *nats.Msg) {
	k := c.kindOf(request)
	if !c.link.hasSigned(k, request.Data) {
		c.events.warnf("a message was rejected: %v", errSignature)
		_ = request.Respond(nil) // an empty reply tells a worker that it has another token
		return
	}
	var join joinRequest
	if k == joinKind && c.link.verify(k, request.Data, &join) == nil && join.Protocol == 0 {
		c.link.respond(request, envelope{Refusal: "the name is in use"}) // see checkNameIsFree
		return
	}
	key := string(request.Data[:signatureSize])
	if _, repeated := c.pending.LoadOrStore(key, true); repeated {
		c.link.respond(request, envelope{Busy: true})
		return
	}
	select {
	case c.requests <- request:
	default: // the worker repeats it
		c.pending.Delete(key)
	}
}

// serve handles one request. workers is nil before the first search.
func (c *Coordinator) serve(workers *workerSet, request *nats.Msg) {
	var body any
	var reply envelope
	var err error
	switch k := c.kindOf(request); k {
	case joinKind:
		var a joinRequest
		if err = c.link.verify(k, request.Data, &a); err == nil {
			body, reply.Refusal = workers.admit(a, c.config.Version)
		}
	case instanceKind:
		var r chunkRequest
		if err = c.link.verify(k, request.Data, &r); err == nil {
			body = workers.chunk(r)
		}
	default:
		var r report
		if err = c.link.verify(k, request.Data, &r); err == nil {
			body = workers.handleReport(&r)
		}
	}
	if err != nil {
		c.events.warnf("a message was rejected: %v", err)
		reply.Refusal = "its message was rejected: " + err.Error()
	}
	reply.Body, _ = json.Marshal(body) // these types can always be marshalled
	c.pending.Delete(string(request.Data[:signatureSize]))
	c.link.respond(request, reply)
}

func (c *Coordinator) publishRoster(workers *workerSet) {
	r := &roster.Roster{Command: c.config.Command(c.config.Address)}
	r.Events, r.Skipped = c.events.latest()
	if workers != nil {
		r.Machines, r.Waiting, r.Unshared = workers.machines(), len(workers.waiting), workers.unshared.current
	}
	c.roster.Store(r)
}

// An eventLog keeps the latest events. It is safe for concurrent use.
type eventLog struct {
	mu      sync.Mutex
	events  []roster.Event
	skipped int
}

const maxEvents, maxEventLength = 256, 2000

func (l *eventLog) warnf(format string, args ...any) { l.add(fmt.Sprintf(format, args...), true) }

func (l *eventLog) add(text string, warning bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if len(l.events) == maxEvents {
		l.events, l.skipped = l.events[1:], l.skipped+1
	}
	l.events = append(l.events, roster.Event{Text: text[:min(len(text), maxEventLength)], Warning: warning})
}

func (l *eventLog) latest() (events []roster.Event, skipped int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return slices.Clip(l.events), l.skipped
}
