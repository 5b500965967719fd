package shell

import (
	"github.com/fathom/fathom/internal/app/teach/lesson"
	"github.com/fathom/fathom/tui/internal/player"
	"github.com/fathom/fathom/tui/internal/view"
	"github.com/fathom/fathom/tui/internal/views/instance"
	"github.com/fathom/fathom/tui/internal/views/pool"
	"github.com/fathom/fathom/tui/internal/views/rules"
	"github.com/fathom/fathom/tui/internal/views/schedule"
	"github.com/fathom/fathom/tui/internal/views/search"
	"github.com/fathom/fathom/tui/internal/views/tree"
	"github.com/fathom/fathom/tui/internal/views/tune"
	"github.com/fathom/fathom/tui/internal/views/work"
)

// newComponents makes the components of a live search: the views; the player of the lesson, if there is
// one; and the extras. The state is empty until their Begin is called.
func newComponents(state *view.State, shell view.Shell, live player.Live, taught *lesson.Lesson) (
	[]view.View, view.Guide, []view.Component,
) {
	views, treeView, instanceView := newViews(state, shell)
	guide, learning := player.New(state, shell, live, taught, treeView)
	return views, guide, append(learning, instanceView.WhatIf())
}

// newViews makes the views, in the order of their keys from 1. It also returns the two that others act on.
func newViews(state *view.State, shell view.Shell) ([]view.View, *tree.View, *instance.View) {
	treeView, instanceView := tree.New(state, shell), instance.New(state, shell)
	return []view.View{
		search.New(state),
		work.New(state, treeView),
		pool.New(state, shell),
		schedule.New(state),
		tune.New(state, shell),
		rules.New(state, shell),
		instanceView,
	}, treeView, instanceView
}
