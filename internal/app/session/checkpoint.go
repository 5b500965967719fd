package session

import (
	"fmt"
	"os"
	"slices"

	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/app/checkpoint"
	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/models"
)

// rulesInUse names the rules that a search starts with.
func rulesInUse(model models.Model) (names []string) {
	for _, rule := range model.Rules() {
		if rule.Enabled {
			names = append(names, rule.Name)
		}
	}
	return names
}

// Checkpoint saves the search as it stands. One that has failed saves nothing.
func (r *Run) Checkpoint(path string) error {
	frontier := r.Search.Frontier()
	if frontier == nil {
		return nil
	}
	c := checkpoint.Checkpoint{Frontier: *frontier, Header: checkpoint.Header{
		Problem: r.Instance.Problem().Name, Instance: r.Instance.Labels().Name, Fingerprint: instances.Fingerprint(r.Instance),
		Method: r.Options.Method, Rules: rulesInUse(r.Model),
	}}
	if frontier.Best != nil {
		c.Best = r.Model.Pack(frontier.Best)
	}
	data, err := c.Encode()
	if err != nil {
		return err
	}
	return report.Replace(path, data)
}

// Resuming returns the plan that goes on from a checkpoint, with its method and its
// rules. It refuses one that goes against what was asked for.
func (p Plan) Resuming(path string, methodChosen bool) (Plan, error) {
	refuse := func(cause string, args ...any) (Plan, error) {
		return p, &textfile.Error{File: path, Cause: fmt.Sprintf(cause, args...)}
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return refuse("%s", textfile.Reason(err))
	}
	c, err := checkpoint.Decode(data)
	if err != nil {
		return refuse("%v", err)
	}
	if c.Fingerprint != instances.Fingerprint(p.Instance) {
		return refuse("this checkpoint is for another instance: %s, as it was then", textfile.Quote(c.Problem+" "+c.Instance))
	}
	problem := p.Instance.Problem()
	c.Rules = problem.CurrentNames(c.Rules)
	p.Options.Enable, p.Options.Disable = problem.CurrentNames(p.Options.Enable), problem.CurrentNames(p.Options.Disable)
	used := func(rule string) bool { return slices.Contains(c.Rules, rule) }
	unused := func(rule string) bool { return !used(rule) }
	if methodChosen && c.Method != p.Options.Method || slices.ContainsFunc(p.Options.Enable, unused) || slices.ContainsFunc(p.Options.Disable, used) {
		return refuse("this checkpoint was made with other rules, by the method %s; leave out --method, --enable and --disable to go on with those", c.Method)
	}
	// A rule that is newer than the checkpoint stays off, as it might give moves another meaning.
	p.Options.Method, p.Options.Enable, p.Options.Disable = c.Method, nil, nil
	for _, rule := range p.Instance.Problem().Rules {
		if preset := slices.Contains(rule.Methods, c.Method); used(rule.Name) && !preset {
			p.Options.Enable = append(p.Options.Enable, rule.Name)
		} else if unused(rule.Name) && preset {
			p.Options.Disable = append(p.Options.Disable, rule.Name)
		}
	}
	model, err := p.Instance.NewModel(p.Options)
	if err != nil {
		return refuse("%v", err)
	}
	if p.Config.Resume = &c.Frontier; c.Best != nil {
		c.Frontier.Best = model.Unpack(c.Best)
		if _, err := model.Evaluate(c.Frontier.Best); err != nil {
			return refuse("the checkpoint's schedule is invalid: %v", err)
		}
	}
	return p, nil
}
