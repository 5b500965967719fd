package models

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fathom/fathom/engine"
)

// A Method is a preset choice of rules and strategy. A problem may add its own, by
// listing it in [Rule.Methods].
type Method string

// The methods.
const (
	Tuned Method = "tuned" // whatever proves optimality soonest
	Paper Method = "paper" // the published algorithm
	// Textbook is the search of a problem's first lesson and its exercises: one bound that can be
	// computed by hand, depth-first, on one thread. A problem has it if one of its rules lists it.
	Textbook Method = "textbook"
)

// The choices for [Rule.Methods].
var (
	TunedOnly   = []Method{Tuned}
	PaperOnly   = []Method{Paper}
	BothMethods = []Method{Tuned, Paper}
	AllMethods  = []Method{Tuned, Paper, Textbook}
)

// A Rule is a bound, dominance rule or heuristic, with the methods that use it.
type Rule struct {
	Name    string
	Kind    engine.RuleKind
	Summary string
	Methods []Method
	Live    bool // see engine.Rule
	// Aliases are deprecated names, which options and checkpoints may still use.
	Aliases []string
}

// Pricing says how threads share the pricing of a column generation.
type Pricing string

// The ways to share it. Either ends in a strict pass, so both prove the same bound.
const (
	Strict Pricing = "strict" // a thread waits for the rows that it reads; the default
	Hybrid Pricing = "hybrid" // it continues without them, until that finds no column
)

// Options choose how an instance is searched. The zero value is the tuned method.
type Options struct {
	Method  Method
	Enable  []string // rules to add to the method's, by name
	Disable []string // rules to remove from the method's
	Seed    uint64
	Pricing Pricing
	// HeuristicOnly tells the model that there will be no tree; see engine.Config.
	HeuristicOnly bool
}

// ChooseRules returns the problem's rules, switched as the options say.
func (p *Problem) ChooseRules(options Options) ([]engine.Rule, error) {
	method := options.Method
	if method == "" {
		method = Tuned
	}
	if methods := p.methods(); !slices.Contains(methods, string(method)) {
		last := len(methods) - 1
		const message = "%s has no method called %q; it has %s and %s"
		return nil, fmt.Errorf(message, p.Name, method, strings.Join(methods[:last], ", "), methods[last])
	}
	options.Enable, options.Disable = p.CurrentNames(options.Enable), p.CurrentNames(options.Disable)
	rules, names := make([]engine.Rule, len(p.Rules)), make([]string, len(p.Rules))
	for i, rule := range p.Rules {
		enable, disable := slices.Contains(options.Enable, rule.Name), slices.Contains(options.Disable, rule.Name)
		if enable && disable {
			return nil, fmt.Errorf("the rule %s is both enabled and disabled", rule.Name)
		}
		enabled := enable || !disable && slices.Contains(rule.Methods, method)
		rules[i] = engine.Rule{
			Name: rule.Name, Kind: rule.Kind, Summary: rule.Summary, Enabled: enabled, Live: rule.Live,
		}
		names[i] = rule.Name
	}
	for _, name := range slices.Concat(options.Enable, options.Disable) {
		if !slices.Contains(names, name) {
			return nil, fmt.Errorf("%s has no rule called %q; it has %s", p.Name, name, strings.Join(names, ", "))
		}
	}
	return rules, nil
}

// OnlyRules returns options with exactly the named rules, which may be the one word "none". Their
// method is [Textbook], if the problem has it.
func (p *Problem) OnlyRules(names []string) (Options, error) {
	options := Options{Method: Tuned}
	if slices.Contains(p.methods(), string(Textbook)) {
		options.Method = Textbook
	}
	if !slices.Equal(names, []string{"none"}) {
		options.Enable = p.CurrentNames(names)
	}
	for _, rule := range p.Rules {
		if !slices.Contains(options.Enable, rule.Name) {
			options.Disable = append(options.Disable, rule.Name)
		}
	}
	_, err := p.ChooseRules(options)
	return options, err
}

// methods names the two that every problem has, and any other that one of its rules lists.
func (p *Problem) methods() []string {
	names := []string{string(Tuned), string(Paper)}
	for _, rule := range p.Rules {
		for _, method := range rule.Methods {
			if !slices.Contains(names, string(method)) {
				names = append(names, string(method))
			}
		}
	}
	return names
}

// CurrentNames returns the names of rules with each alias replaced by its rule's name.
func (p *Problem) CurrentNames(names []string) []string {
	current := slices.Clone(names)
	for i, name := range current {
		for _, rule := range p.Rules {
			if slices.Contains(rule.Aliases, name) {
				current[i] = rule.Name
			}
		}
	}
	return current
}

// Switches returns, for each rule, whether it is enabled.
func Switches(rules []engine.Rule) []bool {
	enabled := make([]bool, len(rules))
	for id, rule := range rules {
		enabled[id] = rule.Enabled
	}
	return enabled
}

// Resuming returns the options with which to resume from a checkpoint, given its method and the rules
// that it had in use. It fails if those conflict with asked.
func (p *Problem) Resuming(asked Options, method Method, inUse []string) (Options, error) {
	inUse = p.CurrentNames(inUse)
	used := func(rule string) bool { return slices.Contains(inUse, rule) }
	unused := func(rule string) bool { return !used(rule) }
	if asked.Method != "" && asked.Method != method ||
		slices.ContainsFunc(p.CurrentNames(asked.Enable), unused) ||
		slices.ContainsFunc(p.CurrentNames(asked.Disable), used) {
		return asked, fmt.Errorf("this checkpoint was made with other rules, by the method %s; "+
			"omit --method, --rules, --enable and --disable to resume with those", method)
	}
	options := asked
	options.Method, options.Enable, options.Disable = method, nil, nil
	// A rule that is newer than the checkpoint stays off, as it might give moves another meaning.
	for _, rule := range p.Rules {
		switch preset := slices.Contains(rule.Methods, method); {
		case used(rule.Name) && !preset:
			options.Enable = append(options.Enable, rule.Name)
		case unused(rule.Name) && preset:
			options.Disable = append(options.Disable, rule.Name)
		}
	}
	return options, nil
}
