package cli

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/pflag"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/distribute/parts"
	"github.com/fathom/fathom/internal/app/process/garbage"
	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/internal/store/checkpoint"
	"github.com/fathom/fathom/models"
)

func splitCommand(set *pflag.FlagSet, r *request) action {
	var count int
	var folder string
	parsedFlag(set, &count, "parts", "", parseCount(checkpoint.MaxParts), "divide the search into `N` parts")
	set.StringVarP(&folder, "output", "o", "parts", "write into the folder `DIR` (default: parts)")
	threadsFlag(set, &r.config.Settings.Threads)
	searchFlags(set, r)
	resumeFlag(set, r)
	return func(streams Streams, operands []string) error {
		if count == 0 {
			return usagef("split needs --parts")
		}
		if r.options.HeuristicOnly {
			return usagef("--heuristic-only grows no tree to split")
		}
		plan, err := r.planToSplit(streams, r.source(operands))
		if err != nil {
			return err
		}
		if err := makePartsFolder(folder); err != nil {
			return err
		}
		return r.split(streams, plan, count, folder)
	}
}

func (r *request) planToSplit(streams Streams, source string) (session.Plan, error) {
	instance, err := r.load(streams, source)
	if err != nil {
		return session.Plan{}, err
	}
	printAccount(streams.Err, instance, r.quiet)
	r.config.Settings.Strategy = engine.Breadth // which leaves subtrees of similar depth
	plan, err := r.plan(instance)
	if err == nil {
		plan, err = r.withCheckpoints(plan)
	}
	if err == nil && plan.Part != nil {
		const cause = "this is one part of a split; merge the parts with --checkpoint, and split that"
		err = checkpoint.Refusal(r.resume, cause)
	}
	return plan, err
}

func partPath(folder string, number int) string {
	return filepath.Join(folder, fmt.Sprint("part-", number))
}

func makePartsFolder(folder string) error {
	if _, err := os.Stat(partPath(folder, 1)); err == nil {
		return fmt.Errorf("%s has the parts of an earlier split; name another folder with --output", folder)
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return fmt.Errorf("cannot make the folder %s: %s", folder, textfile.Reason(err))
	}
	return nil
}

// split writes the parts of a search into the folder.
func (r *request) split(streams Streams, plan session.Plan, count int, folder string) error {
	ctx, stop := catchSignals()
	defer stop()
	run, err := plan.Start()
	if err != nil {
		return usageError{err}
	}
	split, err := run.Split(ctx, count)
	if err != nil {
		return err
	}
	printWarnings(streams.Err, report.Warnings(run.Model)...)
	open := 0
	for i, part := range split {
		if err := part.Write(partPath(folder, i+1)); err != nil {
			return err
		}
		open += len(part.Frontier.Nodes)
	}
	return write(streams.Out, splitAccount(run.Instance, run.Search.Snapshot(), open, count, folder))
}

func splitAccount(instance models.Instance, last *engine.Snapshot, open, count int, folder string) string {
	files, values := format.Text(partPath(folder, 1)), report.Objective(instance)
	if count > 1 {
		files += " to " + filepath.Base(partPath(folder, count))
	}
	text := fmt.Sprintf("wrote %s, with %s in all; best %s, bound %s\n",
		files, models.Count(open, "open node"), values.Show(last.Objective), values.Show(last.Bound))
	switch {
	case open == 0:
		text += "the search has finished already, so the parts can be merged as they are\n"
	case open < count:
		text += fmt.Sprintf("the search stopped early, so the parts after part-%d are empty\n", open)
	}
	return text
}

func mergeCommand(set *pflag.FlagSet, r *request) action {
	resultFlags(set, r)
	set.StringVar(&r.checkpoint, "checkpoint", "",
		"save what is left of the search to `FILE`, to resume or split again")
	if r.instance == nil {
		inputFlags(set, &r.input)
	}
	return func(streams Streams, operands []string) error {
		source, paths := r.source(operands), operands
		if r.instance == nil {
			paths = operands[1:]
		}
		instance, err := r.load(streams, source)
		if err != nil {
			return err
		}
		printAccount(streams.Err, instance, true)
		for _, path := range paths {
			if samePath(path, r.checkpoint) || r.isOutput(path) {
				return fmt.Errorf("cannot write %s: it is one of the parts", path)
			}
		}
		merged, err := parts.Merge(instance, paths)
		if err != nil {
			return err
		}
		printWarnings(streams.Err, merged.Notes...)
		return r.reportMerged(streams, instance, source, merged)
	}
}

func (r *request) reportMerged(streams Streams, instance models.Instance, source string, merged *parts.Merged) error {
	result, err := report.NewResult(instance, merged.Model, models.Options{Method: merged.Method}, merged.Snapshot)
	if err != nil {
		return err
	}
	result.Warnings = append(result.Warnings, merged.Notes...)
	var failure error
	if r.checkpoint != "" && merged.Remaining == nil {
		const message = "cannot write %s without %s; a part that was never solved will do, as split wrote it"
		failure, r.checkpoint = fmt.Errorf(message, r.checkpoint, merged.Missing), ""
	}
	if err := r.prepareOutputs(instance, source); err != nil {
		return err
	}
	if r.checkpoint != "" {
		failure = merged.Remaining.Write(r.checkpoint)
	}
	for _, path := range r.outputs {
		failure = errors.Join(failure, result.Save(path))
	}
	return errors.Join(failure, r.print(streams, result))
}

// adoptPart gives the search of a part the memory that its tree was made with, and returns warnings.
func (r *request) adoptPart(plan *session.Plan) []string {
	part := plan.Part
	if part == nil {
		return nil
	}
	if !r.given("memory") && part.Memory != plan.Config.Memory && systemAllows(part.Memory) {
		plan.Config.Memory = cmp.Or(part.Memory, engine.DefaultMemory)
		garbage.Allow(plan.Config.Memory, plan.Config.Settings.Threads)
	}
	note := fmt.Sprintf("this is part %d of %d, so its bound allows for the others", part.Number, part.Of)
	if r.checkpoint == "" {
		return []string{note + "; without --checkpoint, there will be nothing to merge"}
	}
	return []string{note + "; merge their checkpoints for the whole result"}
}

// explainEncodingError says how to reproduce the tree that a part belongs to.
func explainEncodingError(err error, part *checkpoint.Part) error {
	if part == nil || !errors.Is(err, engine.ErrDialect) {
		return err
	}
	const message = "%w; solve this part as it was split, with --threads %d --memory %d"
	return fmt.Errorf(message, err, part.Threads, part.Memory)
}
