package cli

import (
	"embed"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/app/teach/lesson"
	"github.com/fathom/fathom/models"
)

// completeWord is the command through which a script asks fathom itself, so that a
// script that was saved once keeps up with later releases. It takes the words so
// far, and prints "files" or "words" and then a candidate on each line.
const completeWord = "__complete"

//go:embed completion/*
var completionScripts embed.FS

var shells = []string{"bash", "fish", "zsh"}

func completionCommand(*pflag.FlagSet) action {
	return func(streams Streams, operands []string) error {
		script, err := completionScripts.ReadFile("completion/fathom." + operands[0])
		if err != nil {
			return usagef("there is completion for bash, zsh and fish")
		}
		return writeData(streams.Out, string(script))
	}
}

// complete answers for the last of the words.
func complete(words []string) string {
	if len(words) == 0 {
		words = []string{""}
	}
	word := words[len(words)-1]
	// Bash makes a word of the = in --flag=value.
	before := slices.DeleteFunc(slices.Clone(words[:len(words)-1]), func(w string) bool { return w == "=" })
	chosen := commands[0]
	if at := slices.IndexFunc(commands[1:], func(c command) bool { return slices.Contains(before, c.name) }); at >= 0 {
		chosen = commands[1+at]
	}
	set, kept := chosen.flagSet(), ""
	var flag *pflag.Flag
	if name, _, joined := strings.Cut(word, "="); joined && strings.HasPrefix(word, "-") {
		flag, kept = lookUp(set, name), name+"="
	} else if len(before) > 0 {
		flag = lookUp(set, before[len(before)-1])
	}
	var candidates []string
	files := false
	switch {
	case flag != nil && flag.NoOptDefVal == "":
		value, _ := pflag.UnquoteUsage(flag)
		candidates = append(flagValues(flag.Name), flag.Annotations[valuesKey]...)
		files = value == "FILE" || value == "DIR"
		kept = word[:max(len(kept), strings.LastIndex(word, ",")+1)]
	case strings.HasPrefix(word, "-"):
		set.VisitAll(func(flag *pflag.Flag) { candidates = append(candidates, "--"+flag.Name) })
	default:
		candidates, files = chosen.operandValues(), strings.Contains(chosen.operands, "INSTANCE") ||
			strings.Contains(chosen.operands, "FILE")
	}
	answer := "words\n"
	if files {
		answer = "files\n"
	}
	for _, candidate := range candidates {
		if strings.HasPrefix(kept+candidate, word) {
			answer += kept + candidate + "\n"
		}
	}
	return answer
}

func lookUp(set *pflag.FlagSet, word string) *pflag.Flag {
	if name, long := strings.CutPrefix(word, "--"); long {
		return set.Lookup(name)
	}
	if len(word) == 2 && word[0] == '-' {
		return set.ShorthandLookup(word[1:])
	}
	return nil
}

func flagValues(flag string) (values []string) {
	switch flag {
	case "strategy":
		return append(strings.Split(joinNames(engine.Strategies()), ", "),
			string(engine.DepthFirst), string(engine.BestFirst), string(engine.BreadthFirst))
	case "pricing":
		return []string{string(models.Strict), string(models.Hybrid)}
	case "depth", "pool":
		return []string{"auto"}
	}
	for _, problem := range allProblems() {
		if flag == "problem" && !slices.Contains(values, problem.Name) {
			values = append(values, problem.Name)
		}
		for _, rule := range problem.Rules {
			if (flag == "rules" || flag == "enable" || flag == "disable") && !slices.Contains(values, rule.Name) {
				values = append(values, rule.Name)
			}
		}
	}
	return values
}

const valuesKey = "values"

// suggest names the values that a shell offers for a flag.
func suggest(set *pflag.FlagSet, flag string, values ...string) {
	set.Lookup(flag).Annotations = map[string][]string{valuesKey: values}
}

func (c command) operandValues() (values []string) {
	if c.choices != nil {
		return c.choices()
	}
	if c.operands == "PROBLEM" {
		return flagValues("problem")
	}
	switch c.name {
	case "completion":
		return shells
	case "lesson":
		return lesson.All()
	case "":
		for _, other := range commands[1:] {
			values = append(values, other.name)
		}
	}
	for _, problem := range allProblems() {
		for _, builtin := range instances.Builtins(problem) {
			if strings.Contains(c.operands, "INSTANCE") && !slices.Contains(values, builtin.Name) {
				values = append(values, builtin.Name)
			}
		}
	}
	return values
}
