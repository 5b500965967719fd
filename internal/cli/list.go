package cli

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/spf13/pflag"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/app/report/searchtext"
)

func listCommand(*pflag.FlagSet) action {
	return func(streams Streams, _ []string) error { return write(streams.Out, listing()) }
}

func listing() string {
	var out strings.Builder
	add := func(name, about string) { out.WriteString(item("    "+name, about)) }
	for _, problem := range allProblems() {
		name, builtins, heading := problem.Name, instances.Builtins(problem), "  Built-in instances\n"
		if problem != instances.Objectives(problem)[0] {
			name, builtins, heading = name+" --objective "+problem.Objective, nil, ""
		}
		fmt.Fprintf(&out, "%s: %s", name, problem.Title)
		if problem.Paper != "" {
			out.WriteString("; after " + problem.Paper)
		}
		out.WriteString("\n" + heading)
		for len(builtins) > 0 {
			run, name := 1, builtins[0].Name
			for ; run < len(builtins) && builtins[run].About == builtins[0].About; run++ {
				name = builtins[0].Name + " to " + builtins[run].Name
			}
			add(name, builtins[0].About)
			builtins = builtins[run:]
		}
		out.WriteString("  Rules, for --rules, --enable and --disable\n")
		for _, rule := range problem.Rules {
			add(rule.Name, fmt.Sprintf("%s (%s; %s)", rule.Summary, rule.Kind, cmp.Or(joinNames(rule.Methods), "off")))
			for _, alias := range rule.Aliases {
				add(alias, "(deprecated alias of "+rule.Name+")")
			}
		}
		out.WriteString("\n")
	}
	out.WriteString("Kinds of rule\n")
	for _, kind := range searchtext.RuleKinds {
		add(string(kind.Kind), kind.Meaning)
	}
	out.WriteString("\nStrategies, for --strategy\n")
	for _, strategy := range engine.Strategies() {
		about := strategy.Summary()
		if named, _ := engine.ParseStrategy(strategy.Label(1)); named == strategy && strategy.Traits().Order != "" {
			about += " Also called " + strategy.Label(1) + "."
		}
		add(string(strategy), about)
	}
	return out.String() + "\n" + lessonList()
}
