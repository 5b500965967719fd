package tui

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/charmbracelet/x/term"

	"github.com/fathom/fathom/internal/app/process/locale"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/models"
)

// Watch opens the dashboard on a search of the instance, until the user quits or the
// context ends. Without a terminal it just solves. Either way it then prints the result
// on standard output and its warnings on standard error, and returns it. After ctrl+c on
// the dashboard, or the end of the context, it returns [ErrInterrupted] too.
//
// For a whole program with fathom's flags, see package command.
func Watch(ctx context.Context, instance models.Instance, config models.Config) (*models.Result, error) {
	solve := models.Solve
	if term.IsTerminal(os.Stdin.Fd()) && term.IsTerminal(os.Stdout.Fd()) && os.Getenv("TERM") != "dumb" {
		solve = solveOnDashboard
	}
	result, err := solve(ctx, instance, config)
	if err == nil && ctx.Err() != nil {
		err = ErrInterrupted
	}
	if result != nil {
		spell := func(text string) string { return text }
		if !locale.IsUTF8() {
			speller := new(locale.Speller)
			speller.KeepLabels(instance.Labels())
			spell = speller.Spell
		}
		for _, warning := range result.Warnings {
			fmt.Fprintln(os.Stderr, "warning:", spell(format.Text(warning)))
		}
		_, unprinted := fmt.Println(spell(result.String()))
		err = cmp.Or(err, unprinted)
	}
	return result, err
}

func solveOnDashboard(ctx context.Context, instance models.Instance, config models.Config) (*models.Result, error) {
	plan, err := session.NewPlan(instance, config)
	if err != nil {
		return nil, err
	}
	job := &session.Job{Watched: true}
	ctx, first, err := job.Begin(ctx, plan)
	if err != nil {
		return nil, err
	}
	closed := Run(ctx, Options{First: first, Start: job.Start, ASCII: !locale.IsUTF8()})
	own := job.Stop().Own
	unsaved := job.Close()
	result, err := own.Result()
	if err = cmp.Or(errors.Join(err, unsaved), closed); result == nil {
		return nil, err
	}
	return result.Result, err
}
