package cluster

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/store/fingerprint"
	"github.com/fathom/fathom/models"
)

// DefaultPatience is how long a worker waits for a server or a coordinator that does not respond.
const DefaultPatience = 2 * time.Minute

// A Worker contributes a machine's cores to a search.
type Worker struct {
	Access
	Address  Address
	Name     string
	Instance models.Instance // for a problem that is not built in; otherwise nil
	Threads  int
	Memory   int64
	Patience time.Duration
	Logf     func(format string, args ...any)
	Warn     func(warnings ...string)

	joinWait time.Duration // for each reply to a join request; only tests set it
}

// A workerSession is the state of one call of [Worker.Work].
type workerSession struct {
	*Worker
	id      string
	link    *link
	updates chan stateUpdate

	dismissed atomic.Bool

	loaded models.Instance // of the last search
	// pinned is the session whose model needs the coordinator's threads and memory to reproduce its
	// move encoding.
	pinned string
}

var errDismissed = errors.New("the coordinator has ended")

const (
	retryInterval = 50 * time.Millisecond
	// A coordinator that is busy for longer than this is mentioned in the log.
	busyNotice = 5 * time.Second
)

// Work searches loans until the coordinator ends or ctx is cancelled. It then returns its unsearched nodes.
func (w *Worker) Work(ctx context.Context) error {
	s := &workerSession{Worker: w, id: rand.Text(), updates: make(chan stateUpdate, 64)}
	err := s.connect(ctx)
	if err != nil {
		return err
	}
	defer s.link.Close()
	for err == nil {
		err = s.joinOneSearch(ctx)
	}
	if errors.Is(err, errDismissed) {
		w.Logf("%v", err)
		return nil
	}
	return err
}

// connect waits for a server that has yet to start.
func (s *workerSession) connect(ctx context.Context) error {
	reconnected := nats.ReconnectHandler(func(conn *nats.Conn) { s.Logf("reconnected to %s", conn.ConnectedUrl()) })
	err := s.retry(ctx, func() (err error) {
		s.link, err = connect(s.Address, s.Access, reconnected, nats.NoCallbacksAfterClientClose())
		return err
	})
	if err != nil {
		return err
	}
	s.Warn(s.link.warnings()...)
	for _, subject := range []string{s.link.subject(updateKind), s.link.subjectFor(s.id)} {
		if err := s.link.listen(subject, s.receive); err != nil {
			s.link.Close()
			return err
		}
	}
	return nil
}

func (s *workerSession) receive(message *nats.Msg) {
	var n stateUpdate
	if s.link.verify(updateKind, message.Data, &n) != nil {
		return
	}
	if n.Closed {
		s.dismissed.Store(true)
	}
	select {
	case s.updates <- n:
	default: // the next reply repeats it
	}
}

// retry calls try until it succeeds, or nothing has been heard from a coordinator for [Worker.Patience].
func (s *workerSession) retry(ctx context.Context, try func() error) error {
	began, lastHeard, logged := time.Now(), time.Now(), false
	for first := true; ; first = false {
		err := try()
		refusal, refused := errors.AsType[refusalError](err)
		switch {
		case err == nil:
			return nil
		case s.dismissed.Load():
			return errDismissed
		case ctx.Err() != nil:
			return ctx.Err()
		case isPermanent(err):
			return err
		case refused:
			return fmt.Errorf("the coordinator at %s refuses this worker: %w", s.Address, refusal)
		case errors.Is(err, errBusy):
			if lastHeard = time.Now(); time.Since(began) > busyNotice && !logged {
				s.Logf("the coordinator is busy, as when it saves a large checkpoint; waiting for it")
				logged = true
			}
			continue
		case first: // a busy coordinator says so only when the request is repeated
		case errors.Is(err, errSignature):
			return fmt.Errorf("the coordinator at %s has a different token from the one in %s",
				s.Address, TokenVariable)
		case time.Since(lastHeard) > s.Patience:
			return fmt.Errorf("no coordinator has answered at %s for %v: %w", s.Address, s.Patience, err)
		case time.Since(lastHeard) > time.Second && !logged:
			s.Logf("waiting for a coordinator at %s, for up to %v: %v", s.Address, s.Patience, err)
			logged = true
		}
		if err := sleep(ctx, retryInterval); err != nil {
			return err
		}
	}
}

func sleep(ctx context.Context, length time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(length):
		return nil
	}
}

func (s *workerSession) ask(ctx context.Context, k kind, request, reply any, wait time.Duration) error {
	return s.retry(ctx, func() error { return s.link.ask(ctx, k, request, reply, wait) })
}

// joinOneSearch returns nil when it is time to join again.
func (s *workerSession) joinOneSearch(ctx context.Context) error {
	a := joinRequest{Protocol: protocolVersion, Version: s.Version, Worker: s.id, Name: s.Name, Threads: s.Threads}
	if a.Nonce = rand.Text(); s.Instance != nil {
		a.Fingerprint = fingerprint.Of(s.Instance)
	}
	var offer joinReply
	switch err := s.ask(ctx, joinKind, a, &offer, cmp.Or(s.joinWait, time.Second)); {
	case err != nil:
		return err
	case offer.Wait:
		return sleep(ctx, 2*retryInterval)
	}
	instance, err := s.load(ctx, &offer)
	if instance == nil {
		return err
	}
	model, err := instance.NewModel(offer.Options)
	if err != nil {
		return err
	}
	if !slices.Equal(rulesInUse(model), offer.Rules) {
		return fmt.Errorf("the coordinator has different rules for %s from this program", offer.Problem)
	}
	b, err := newBorrower(s, &offer, model)
	if err != nil {
		return err
	}
	b.rounded = instance.Labels().Scale.Rounded
	s.Logf("joined the search of %s, with %s", offer.Instance, models.Count(s.Threads, "thread"))
	err = b.run(ctx)
	if errors.Is(err, engine.ErrDialect) && s.pinned != offer.Session {
		s.pinned = offer.Session
		s.Logf("preparing again with the coordinator's threads and memory, to get the same tree")
		return nil
	}
	return err
}

// load returns no instance, and no error, if the search has changed meanwhile.
func (s *workerSession) load(ctx context.Context, offer *joinReply) (models.Instance, error) {
	if s.Instance != nil {
		return s.Instance, nil
	}
	if s.loaded != nil && fingerprint.Of(s.loaded) == offer.Fingerprint {
		return s.loaded, nil
	}
	var text []byte
	for next := (chunk{More: true}); next.More; text = append(text, next.Data...) {
		next = chunk{}
		request := chunkRequest{offer.Session, s.id, len(text)}
		if err := s.ask(ctx, instanceKind, request, &next, 5*time.Second); err != nil {
			return nil, err
		}
		if len(next.Data) == 0 {
			return nil, nil
		}
	}
	instance, err := instances.Load("-", bytes.NewReader(text), instances.Options{})
	if err != nil || fingerprint.Of(instance) != offer.Fingerprint {
		return nil, errors.Join(fmt.Errorf("%s is a different instance here than at the coordinator",
			offer.Instance), err)
	}
	s.loaded = instance
	return instance, nil
}
