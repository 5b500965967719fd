package lesson

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/internal/app/session/baseline"
	"github.com/fathom/fathom/internal/app/teach/predict"
	"github.com/fathom/fathom/internal/format"
)

// A rehearsal plays a lesson with no screen, as a student who answers every question correctly.
type rehearsal struct {
	search *Search
	run    *session.Run
	memory Memory
	last   *Facts
	script strings.Builder
	faults []error
	flaws  []string
	shown  map[*engine.Working]bool
}

// Rehearse plays the lesson to its end, and returns all that it says, with the right answers. It
// guesses the jobs' order as listed, picks the leftmost open node, and does not wait for the clock.
// The error has each place where the search contradicts the lesson, and flaws has those where
// a student would stumble.
func (l *Lesson) Rehearse(ctx context.Context) (script string, flaws []string, err error) {
	r := &rehearsal{shown: map[*engine.Working]bool{}}
	defer r.stop()
	r.say(l.Title)
	for i, page := range l.Pages {
		r.script.WriteString("\n")
		r.say(strings.TrimSpace(fmt.Sprintf("%d. %s", i+1, page.Heading)))
		if err := errors.Join(r.play(ctx, page), ctx.Err()); err != nil {
			return r.script.String(), r.flaws, errors.Join(append(r.faults, err)...)
		}
	}
	return r.script.String(), r.flaws, errors.Join(r.faults...)
}

func (r *rehearsal) stop() {
	if r.run != nil {
		r.run.Search.Stop()
		<-r.run.Search.Done()
	}
}

func (r *rehearsal) start(plan session.Plan) (err error) {
	r.stop()
	r.run, err = plan.Watch()
	return err
}

func (r *rehearsal) say(text string) {
	for line := range strings.Lines(text) {
		r.script.WriteString(format.Text(strings.TrimSuffix(line, "\n")) + "\n")
	}
}

func (r *rehearsal) show(scene *Scene) {
	r.say(scene.Text.String())
	r.last, r.faults = scene.Facts, append(r.faults, scene.Faults...)
}

func (r *rehearsal) play(ctx context.Context, page *Page) error {
	if page.Search != nil {
		if r.search != nil {
			r.memory = r.memory.Leaving(r.search, r.last)
		}
		r.search = page.Search
		if err := r.start(page.Search.Plan(r.memory.Guess)); err != nil {
			return err
		}
	}
	journey := page.Journey(r.search, r.run)
	journey.Hurry()
	journey.Wait(ctx)
	scene := page.Open(r.run, r.memory)
	r.show(scene)
	r.flaws = append(r.flaws, page.review(scene, r.shown)...)
	if page.Ask == "" {
		return nil
	}
	if err := r.answer(ctx, page, scene.Question); err != nil {
		return err
	}
	r.show(page.Close(r.run, r.memory))
	return nil
}

func (r *rehearsal) answer(ctx context.Context, page *Page, q *predict.Question) (err error) {
	switch {
	case page.Ask == AskOrder:
		if r.memory.Guess, _, err = baseline.Complete(r.run.Instance, ""); err != nil {
			return page.place.errorf("%v", err)
		}
		plan := r.search.Plan(nil)
		plan.Baseline = r.memory.Guess
		if err = r.start(plan); err == nil {
			r.run.Search.Settle()
		}
	case page.Ask == AskPicks:
		for err == nil && ctx.Err() == nil && r.run.Search.Settle() {
			now := predict.Capture(r.run)
			if !now.Tree.Whole {
				return page.place.errorf("the tree is too large to pick every node of")
			}
			err = r.run.Pick(now.Tree.Path(now.Open()[0]))
		}
	case q != nil:
		mark := q.Skip()
		r.memory.Score = r.memory.Score.With(predict.Mark{Right: true})
		r.say(q.Text)
		if q.Kind == predict.Choice {
			r.say("Choices: " + strings.Join(q.Choices, " | "))
		}
		r.say(strings.TrimSpace("Answer: " + mark.Answer + ". " + mark.Reason))
	}
	return err
}
