package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/format"
)

const helpWidth = 80

// schedulingFlags mean nothing to a problem that another program defines.
var schedulingFlags = strings.Fields(
	"problem objective machines start pricing origin unit date-order hours closed weights cycle-time")

// helps reports whether a flag belongs in the command's help. One whose own help opens with the name of a
// problem is for that problem alone.
func (c command) helps(flag *pflag.Flag) bool {
	if c.definition == nil {
		return true
	}
	owner, _, _ := strings.Cut(flag.Usage, ":")
	_, err := instances.FindProblem(owner)
	return owner == c.definition.Name || err != nil && !slices.Contains(schedulingFlags, flag.Name)
}

func (c command) aboutInstances() string {
	example := "ta021"
	if c.definition != nil {
		example = c.definition.Samples[0].Name
	}
	return "INSTANCE is a file, - for stdin, or a built-in name such as " + example + ".\n"
}

func (c command) usage() string { return strings.TrimSpace(c.invocation() + " " + c.operands) }

func (c command) help(all []command, set *pflag.FlagSet) string {
	var text strings.Builder
	if c.name == "" {
		subject := "a scheduling instance"
		if c.definition != nil {
			subject = "the problem " + c.definition.Name
		} else if c.program != "" {
			subject = "its instance"
		}
		fmt.Fprintf(&text, "%s solves %s exactly, and shows the search live.\n\n", c.programName(), subject)
		for _, other := range all {
			fmt.Fprintf(&text, "  %s\n      %s\n", other.usage(), other.summary)
		}
		text.WriteString("\n")
	} else {
		sentence := strings.ToUpper(c.summary[:1]) + c.summary[1:]
		fmt.Fprintf(&text, "Usage: %s [flags]\n\n%s.\n", c.usage(), sentence)
	}
	if strings.Contains(c.operands, "INSTANCE") {
		text.WriteString(c.aboutInstances())
	}
	text.WriteString("\nFlags:\n")
	set.VisitAll(func(flag *pflag.Flag) {
		if name, usage := describeFlag(flag); c.helps(flag) {
			text.WriteString(item("  "+name, usage))
		}
	})
	return text.String()
}

func describeFlag(flag *pflag.Flag) (name, usage string) {
	value, usage := pflag.UnquoteUsage(flag)
	name = "    --" + flag.Name
	if flag.Shorthand != "" {
		name = "-" + flag.Shorthand + ", --" + flag.Name
	}
	if flag.NoOptDefVal == "" {
		name += " " + value
	}
	return name, usage
}

// item sets a name beside its description, which wraps in a column of its own.
func item(name, about string) string {
	const nameWidth = 24
	var text strings.Builder
	if len(name) > nameWidth {
		text.WriteString(name + "\n")
		name = ""
	}
	text.WriteString(format.Hang(fmt.Sprintf("%-*s ", nameWidth, name), about, helpWidth))
	return text.String()
}
