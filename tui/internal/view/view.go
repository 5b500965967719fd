// Package view is the contract between the dashboard's shell and its components: the views, the
// dialogs and the lesson player. A component owns its state, reads the shared [State], and acts
// through the [Shell].
//
// Every method here is called on the one goroutine that handles keys, so none may wait. What takes
// time goes into a [Fetch] or [Shell.Background].
package view

import (
	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui/internal/kit"
)

// A Component is a part of the screen with keys of its own.
type Component interface {
	// Draw fills the canvas. It is called for every frame and after every key.
	Draw(c kit.Canvas)
	// Press reports whether the key was the component's.
	Press(key Key) bool
	// Keys are those that work now, the most useful first.
	Keys() []Binding
	// Terms are the words and marks for `?` to explain, beyond those of the [Glossary].
	Terms() []Term
}

// A View fills the screen between the tabs and the settings.
type View interface {
	Component
	Name() string
}

// A Guide stands above the view, and sees each key before the shell and the view do.
type Guide interface {
	Component
	// Title stands in the header.
	Title() string
	// Height is the rows that it takes of the room below the tabs.
	Height(room kit.Size) int
}

// A Beginner is a component that is notified of each search as it begins, on screen or not.
type Beginner interface {
	// Begin is given the search that came before, or nil for the first.
	Begin(previous *Outcome)
}

// A Fetcher is a component that needs more than a snapshot while it is on screen.
type Fetcher interface {
	// Fetch returns what to get for the next frame, or nil.
	Fetch() Fetch
}

// A Fetch runs on another goroutine, just after a snapshot is taken, so it must not touch
// its component. The function that it returns, if any, stores the result as the frame arrives.
type Fetch func(source Source, now *engine.Snapshot) (store func())

// An Observer is a component that is notified of each frame while it is on screen.
type Observer interface{ Observe() }

// A Clicker is a component that takes the left mouse button. The wheel comes as arrow keys.
type Clicker interface {
	// Click is given a point for [kit.Canvas.Locate], on a canvas kept from the last Draw.
	Click(at kit.Point)
}

// A Paster is a dialog or a guide that takes pasted text.
type Paster interface{ Paste(text string) }

// A Steerer is a view with keys that act on the search. If the state is read-only, the shell refuses
// those keys, and does not offer them.
type Steerer interface{ SteeringKeys() []Binding }

// An Exporter is a view that can write what it shows to files.
type Exporter interface{ Exports() []Export }

// A Closer is a component with work to stop when the dashboard closes.
type Closer interface{ Close() }

// Steering is what a component may ask of the search. If the state is read-only, all but Refresh are
// refused with a message.
type Steering interface {
	// Set asks for settings. Once the search has ended they are for the next.
	Set(settings engine.Settings)
	// SetOptions chooses the method and the rules of the next search.
	SetOptions(options models.Options)
	// Switch turns a rule on or off in the current search.
	Switch(rule engine.RuleID, on bool)
	// Refresh asks for a frame, which a search that has ended does not send unasked.
	Refresh()
	// Solve ends the current search and begins another. It does nothing while one is starting.
	Solve(plan session.Plan)
	// Expand makes a paused search expand the open node at the end of a path, or says why not.
	Expand(path []engine.Move)
}

// A Shell is what a component may ask of the dashboard.
type Shell interface {
	Steering
	// Background runs work on another goroutine, and then on this one what it returns.
	Background(work func() (then func()))
	// Notify shows a message until the next key.
	Notify(message kit.Line)
	// Show switches to the view of that name.
	Show(name string)
	// Open draws a dialog over the view, and gives it every key.
	Open(dialog Component)
	// Dismiss closes a dialog, and reports whether it was still open.
	Dismiss(dialog Component) bool
	// ShowGuide puts a guide on the screen. It reports false, and does nothing, if one is there.
	ShowGuide(guide Guide) bool
	// EndLesson takes the guide off the screen, if one is there.
	EndLesson()
}
