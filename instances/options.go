package instances

import (
	"fmt"
	"regexp"
	"strings"
)

// Options say what a file does not. A zero field says nothing.
type Options struct {
	Problem  string
	Machines int
	Index    int    // which of several instances, from 1
	Encoding string // of a text file, as a WHATWG label such as "cp1251"
	Table    *TableOptions
}

// TableOptions say how to read a table.
type TableOptions struct {
	Columns []Column
	Ignore  []string // the names of columns to pass over, without a warning
	// Transpose says whether jobs run across, and not down. If it is nil, the labels tell.
	Transpose *bool
	Origin    string // the date or clock time at which work can begin
	Unit      string // of the times that name none: "hours"
	DateOrder string // "dmy" or "mdy", for dates such as 02/11/2026
}

// A Column gives a role to the column of that name. "#3" names the third.
type Column struct {
	// Role is name, processing, due, release, weight, size, predecessors, successors,
	// initial-setup, machine or worker.
	Role string
	Name string
}

func (o Options) table() TableOptions {
	if o.Table == nil {
		return TableOptions{}
	}
	return *o.Table
}

// Flags returns the command-line flags that say the same, quoted for a shell.
func (o Options) Flags() string {
	var flags []string
	add := func(name string, value any) {
		if text := fmt.Sprint(value); value != 0 && text != "" {
			flags = append(flags, "--"+name, shellWord(text))
		}
	}
	add("problem", o.Problem)
	add("machines", o.Machines)
	add("index", o.Index)
	add("encoding", o.Encoding)
	t := o.table()
	if t.Transpose != nil && *t.Transpose {
		flags = append(flags, "--transpose")
	} else if t.Transpose != nil {
		flags = append(flags, "--transpose=false")
	}
	for _, column := range t.Columns {
		add("column", column.Role+"="+column.Name)
	}
	for _, name := range t.Ignore {
		add("ignore", name)
	}
	add("origin", t.Origin)
	add("unit", t.Unit)
	add("date-order", t.DateOrder)
	return strings.Join(flags, " ")
}

var bareWord = regexp.MustCompile(`^[\pL\pN_=.,:/+-]+$`)

func shellWord(text string) string {
	if bareWord.MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}
