package session

import (
	"fmt"
	"os"
	"slices"

	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/checkpoint"
	"github.com/fathom/fathom/internal/report"
	"github.com/fathom/fathom/internal/textfile"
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
// rules. If chosen says that the plan's own were asked for, they must be the same.
func (p Plan) Resuming(path string, chosen bool) (Plan, error) {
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
	asked, err := p.Instance.NewModel(p.Options)
	if err != nil {
		return p, err
	}
	if same := c.Method == p.Options.Method && slices.Equal(c.Rules, rulesInUse(asked)); chosen && !same {
		return refuse("this checkpoint was made with other rules, by the method %s; leave out --method, --enable and --disable to go on with those", c.Method)
	} else if !same {
		p.Options.Method, p.Options.Enable, p.Options.Disable = c.Method, nil, nil
		for _, rule := range p.Instance.Problem().Rules {
			if used := slices.Contains(c.Rules, rule.Name); used && !slices.Contains(rule.Methods, c.Method) {
				p.Options.Enable = append(p.Options.Enable, rule.Name)
			} else if !used && slices.Contains(rule.Methods, c.Method) {
				p.Options.Disable = append(p.Options.Disable, rule.Name)
			}
		}
	}
	if p.Config.Resume = &c.Frontier; c.Best != nil {
		c.Frontier.Best = asked.Unpack(c.Best)
		if _, err := asked.Evaluate(c.Frontier.Best); err != nil {
			return refuse("the checkpoint's schedule is invalid: %v", err)
		}
	}
	return p, nil
}
