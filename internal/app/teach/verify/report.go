package verify

import (
	"encoding/json"
	"fmt"
	"math/big"
	"strings"

	"github.com/fathom/fathom/internal/format"
)

// Text is the report for people. It leaves out [Report.Failure].
func (r *Report) Text() string {
	name, walked := format.Text(r.Name), format.Int(r.Nodes)+" nodes"
	switch r.Verdict {
	case Failed:
		return ""
	case Violated:
		return fmt.Sprintf("%s: a bound is WRONG, at %s of the %s walked. The nearest to the root:\n%s",
			name, format.Int(r.Violations), walked, r.Violation.text())
	case Sampled:
		return fmt.Sprintf("%s: the tree is too large to walk, so it was sampled. THIS PROVES NOTHING.\n"+
			"No bound was wrong in the %s seen, where the best solution was %s.\n"+
			"Verify a smaller instance, or raise --node-limit and --time-limit.\n", name, walked, show(r.optimum()))
	}
	text := fmt.Sprintf("%s: every bound holds, at all %s of the tree.\n", name, walked)
	text += row("optimum", show(r.optimum()))
	text += row("solutions", format.Int(r.Solutions))
	text += row("depth-first", format.Int(r.DepthFirst)+" nodes")
	text += row("best-first", format.Int(r.BestFirst)+" nodes")
	for _, t := range r.Bounds {
		var facts []string
		if t.Root != nil {
			facts = append(facts, show(t.Root)+" at the root")
		}
		if t.Nodes > 0 {
			facts = append(facts, fmt.Sprintf("exact at %s of nodes, off by %.4g on average",
				format.Percent(float64(t.Exact)/float64(t.Nodes)), t.MeanGap()))
		}
		if facts != nil {
			text += row(format.Text(t.Rule), strings.Join(facts, "; "))
		}
	}
	return text
}

func (v *Violation) text() string {
	bound, hint := "infinite, which says that there is no solution", ""
	if v.Value != nil {
		bound, hint = format.Exact(v.Value), format.RoundingHint(v.Value, v.Solution.Value)
	}
	if v.Rule != "bound" {
		bound += ", by the rule " + format.Text(v.Rule)
	}
	return row("node", pathText(v.Path, "the root")) + row("its bound", bound) +
		row("a solution", format.Exact(v.Solution.Value)+", which is better") +
		row("reached by", pathText(v.Solution.Path[len(v.Path):], "the node itself")+hint)
}

func row(title, text string) string { return fmt.Sprintf("%-12s %s\n", title, text) }

func pathText(labels []string, empty string) string {
	if len(labels) == 0 {
		return empty
	}
	return format.Text(strings.Join(labels, ", "))
}

func show(x *big.Rat) string {
	if x == nil {
		return "none"
	}
	return format.Fraction(x)
}

// optimum is the best value seen, or nil.
func (r *Report) optimum() *big.Rat {
	if r.Best == nil {
		return nil
	}
	return r.Best.Value
}

type object = map[string]any

// JSON is the report for scripts. Every field is present, and null where it is not known.
func (r *Report) JSON() ([]byte, error) {
	fields := object{
		"name": r.Name, "verdict": r.Verdict, "complete": r.Complete, "nodes": r.Nodes, "solutions": r.Solutions,
		"violations": r.Violations, "violation": nil, "error": nil, "best_seen": number(r.optimum()),
		"optimum": nil, "steps": nil, "depth_first_nodes": nil, "best_first_nodes": nil, "bounds": nil,
	}
	if r.Failure != nil {
		fields["error"] = r.Failure.Error()
	}
	if r.Complete && r.Best != nil {
		fields["optimum"], fields["steps"] = number(r.Best.Value), list(r.Best.Path)
	}
	if v := r.Violation; v != nil {
		fields["violation"] = object{
			"path": list(v.Path), "rule": v.Rule, "bound": number(v.Value),
			"solution": object{"value": number(v.Solution.Value), "path": list(v.Solution.Path)},
		}
	}
	if r.Verdict == Valid {
		bounds := []object{}
		for _, t := range r.Bounds {
			bounds = append(bounds, object{
				"rule": t.Rule, "root": number(t.Root), "nodes": t.Nodes, "exact": t.Exact, "mean_gap": t.MeanGap(),
			})
		}
		fields["bounds"], fields["depth_first_nodes"], fields["best_first_nodes"] = bounds, r.DepthFirst, r.BestFirst
	}
	text, err := json.MarshalIndent(fields, "", "  ")
	return append(text, '\n'), err
}

func number(x *big.Rat) any {
	if x == nil {
		return nil
	}
	decimal, _ := format.FractionJSON(x)
	return decimal
}

// list is never null in JSON.
func list(labels []string) []string { return append([]string{}, labels...) }
