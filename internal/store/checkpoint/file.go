package checkpoint

import (
	"fmt"
	"os"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/internal/store/atomicfile"
	"github.com/fathom/fathom/internal/store/fingerprint"
)

// DefaultInterval is the time between checkpoints, unless the user gives another.
const DefaultInterval = time.Minute

// A Model can convert its solutions to a list of numbers, and back.
type Model interface {
	engine.Model
	Pack(solution engine.Solution) []int32
	Unpack(packed []int32) engine.Solution
}

// Of returns a checkpoint of a search's current state, or nil if it has failed. It fills in the
// header's rules and solution, and adds the search's work to its part, if it has one.
func Of(header Header, model Model, search *engine.Search) *Checkpoint {
	frontier := search.Frontier()
	if frontier == nil {
		return nil
	}
	for _, rule := range model.Rules() {
		if rule.Enabled {
			header.Rules = append(header.Rules, rule.Name)
		}
	}
	if frontier.Best != nil {
		header.Best = model.Pack(frontier.Best)
		if header.Best == nil {
			header.Best = []int32{} // the root is the solution, which is not the same as none
		}
	}
	if header.Part != nil {
		part, now := *header.Part, search.Snapshot()
		part.Nodes, part.Seconds = part.Nodes+now.Nodes, part.Seconds+now.Elapsed.Seconds()
		part.ThreadsUsed, part.StoppedBy = max(part.ThreadsUsed, now.Settings.Threads), now.StoppedBy
		if header.Part = &part; !frontier.Partial { // the other parts have no node
			frontier.Partial, frontier.Elsewhere = true, engine.Infinity
		}
	}
	return &Checkpoint{header, *frontier}
}

// Write replaces the file atomically.
func (c *Checkpoint) Write(path string) error {
	data, err := c.Encode()
	if err != nil {
		return err
	}
	return atomicfile.Replace(path, data)
}

// Load reads a checkpoint, and rejects one of another instance.
func Load(path string, instance fingerprint.Instance) (*Checkpoint, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, Refusal(path, textfile.Reason(err))
	}
	c, err := Decode(data)
	if err != nil {
		return nil, Refusal(path, err.Error())
	}
	if !fingerprint.Matches(c.Fingerprint, instance) {
		name := c.Problem
		if c.Instance != c.Problem {
			name += " " + c.Instance
		}
		return nil, Refusal(path, "this checkpoint is for another instance: "+textfile.Quote(name)+", as it was then")
	}
	c.Fingerprint = fingerprint.Of(instance) // an older kind must not spread to the files made from this one
	return c, nil
}

// Refusal is the error for a checkpoint that cannot be resumed.
func Refusal(path, cause string) error { return &textfile.Error{File: path, Cause: cause} }

// Restore returns the frontier with its solution, once the model has accepted that.
func (c *Checkpoint) Restore(model Model) (*engine.Frontier, error) {
	frontier := c.Frontier
	// The root is the whole tree in any move encoding, and an interrupted split may not have chosen one.
	if len(frontier.Nodes) == 1 && frontier.Nodes[0].Path == 0 && frontier.Elsewhere == engine.Infinity {
		frontier.Partial = false
	}
	if c.Best == nil {
		return &frontier, nil
	}
	frontier.Best = model.Unpack(c.Best)
	if _, err := model.Evaluate(frontier.Best); err != nil {
		return nil, fmt.Errorf("the checkpoint's schedule is invalid: %w", err)
	}
	return &frontier, nil
}

// SetAside makes room for a new search's checkpoints. It renames an earlier search's, so that a run
// that forgot to resume does not lose it, and refuses any other file. It also cleans up after a run
// that was killed as it wrote.
func SetAside(path, resumed string) error {
	atomicfile.RemoveDrafts(path)
	old, err := os.Stat(path)
	if err != nil || !old.Mode().IsRegular() || old.Size() == 0 {
		return nil // there is nothing to keep
	}
	if source, err := os.Stat(resumed); err == nil && os.SameFile(old, source) {
		return nil
	}
	file, err := os.Open(path)
	if err != nil {
		return fmt.Errorf("cannot write %s: %s", path, textfile.Reason(err))
	}
	start := make([]byte, len(magic))
	size, _ := file.Read(start)
	_ = file.Close()
	if !Is(start[:size]) {
		return fmt.Errorf("cannot write %s: it holds something other than a checkpoint", path)
	}
	if err := atomicfile.Rename(path, path+".previous"); err != nil {
		return fmt.Errorf("cannot keep the earlier %s: %w", path, err)
	}
	return nil
}
