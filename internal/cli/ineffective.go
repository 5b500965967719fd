package cli

import (
	"fmt"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/models"
)

// pricedRule is the rule whose work --pricing parallelises.
const pricedRule = "column-generation"

// flagWarnings name each flag that will do nothing in a search, and why. On the dashboard the
// threads can change, so there maxThreads is [engine.MaxThreads].
func (r *request) flagWarnings(plan session.Plan, maxThreads int) []string {
	warnings := r.memoryWarnings()
	idle := func(reason string, flags ...string) {
		for _, flag := range flags {
			if r.given(flag) {
				warnings = append(warnings, fmt.Sprintf("--%s does nothing %s", flag, reason))
			}
		}
	}
	if r.checkpoint == "" {
		idle("without --checkpoint", "checkpoint-every")
	}
	if !r.cluster.wanted() {
		idle("without --listen or --nats", "worker-timeout")
	}
	if r.tree == "" {
		idle("without --tree", "tree-format")
	}
	if r.options.HeuristicOnly {
		idle("with --heuristic-only, which grows no tree", "strategy", "depth", "pool", "node-limit", "speed")
	}
	problem := plan.Instance.Problem()
	rules, _ := problem.ChooseRules(plan.Options)
	priced := slices.IndexFunc(rules, func(rule engine.Rule) bool { return rule.Name == pricedRule })
	switch {
	case priced < 0:
		idle("for "+problem.Name+", which has no rule "+pricedRule, "pricing")
	case !rules[priced].Enabled:
		idle("without the rule "+pricedRule+", which --method paper uses", "pricing")
	case maxThreads == 1:
		idle("on one thread", "pricing")
	}
	inSomeMethods := func(rule models.Rule) bool {
		return len(rule.Methods) > 0 && len(rule.Methods) < len(methods(problem))
	}
	if !slices.ContainsFunc(problem.Rules, inSomeMethods) && plan.Options.Method != models.Textbook {
		idle("for "+problem.Name+", whose methods are the same", "method")
	}
	if r.resume == "" && !r.given("rules") {
		warnings = append(warnings, ruleWarnings(plan)...)
	}
	return warnings
}

// ruleWarnings name the rules that are switched to what they would be anyway.
func ruleWarnings(plan session.Plan) (warnings []string) {
	problem, options := plan.Instance.Problem(), plan.Options
	enable, disable := problem.CurrentNames(options.Enable), problem.CurrentNames(options.Disable)
	if len(enable)+len(disable) == 0 {
		return nil
	}
	// Only a model knows, since a method may choose its rules by the instance.
	options.Enable, options.Disable = nil, nil
	model, err := plan.Instance.NewModel(options)
	if err != nil {
		return nil // the search will hit the same error
	}
	for _, rule := range model.Rules() {
		if rule.Enabled && slices.Contains(enable, rule.Name) {
			warnings = append(warnings,
				fmt.Sprintf("--enable %s does nothing: the method %s uses it already", rule.Name, options.Method))
		}
		if !rule.Enabled && slices.Contains(disable, rule.Name) {
			warnings = append(warnings,
				fmt.Sprintf("--disable %s does nothing: the method %s does not use it here", rule.Name, options.Method))
		}
	}
	return warnings
}

// dashboardWarnings are for the dashboard's flags, when it cannot open.
func (r *request) dashboardWarnings() (warnings []string) {
	for _, flag := range []string{"paused", "speed", "ascii"} {
		if r.given(flag) {
			warnings = append(warnings, fmt.Sprintf("--%s does nothing without a terminal for the dashboard", flag))
		}
	}
	return warnings
}
