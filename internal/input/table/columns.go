package table

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// A Role is what a column holds.
type Role string

// The roles. Each reads well in a message.
const (
	Unknown      Role = ""
	Name         Role = "name"
	Processing   Role = "processing time"
	Due          Role = "due date"
	Release      Role = "release date"
	Weight       Role = "weight"
	Size         Role = "size"
	Predecessors Role = "predecessors"
	InitialSetup Role = "initial setup"
	Machine      Role = "machine" // one of several, such as M1
	Worker       Role = "worker"  // likewise
	Aside        Role = "note"    // known to be no part of any problem
)

// usualNames are as Key writes them.
var usualNames = map[Role]string{
	Name:         "job jobs task tasks name jobname taskname id jobid taskid jobno taskno jobnumber tasknumber no nr number j order item product activity operation",
	Processing:   "p pj pi processing processingtime processingtimes proctime processtime proc pt duration time length runtime",
	Due:          "d dj di due duedate duedates duetime deadline dd",
	Release:      "r rj ri release releasedate releasedates releasetime ready readytime readydate arrival arrivaltime earlieststart",
	Weight:       "w wj wi weight weights priority penalty tardinessweight importance",
	Size:         "size sizej machines processors cores cpus width m machinesneeded machinesrequired requiredmachines numberofmachines",
	Predecessors: "predecessors predecessor preds pred immediatepredecessors precedence precedences after dependson dependencies prerequisites",
	InitialSetup: "initialsetup initialsetups initialsetuptime initial firstsetup startsetup setupfromstart fromstart s0 s0j",
	Aside:        "note notes comment comments remark remarks description total totaltime sum average mean customer",
}

var (
	roles     = map[string]Role{}
	numbered  = regexp.MustCompile(`^(?:(m|mc|machine|stage|p)|w|worker|operator)\d+$`)
	titled    = regexp.MustCompile(`^(?:(machine|stage)|worker|operator)[\pZ_:-]+\pL`)
	bracketed = regexp.MustCompile(`[(\[（]([^)\]）]*)[)\]）]`)
)

func init() {
	for role, names := range usualNames {
		for name := range strings.FieldsSeq(names) {
			roles[name] = role
		}
	}
}

// Key leaves of a name only its letters and digits, in lower case.
func Key(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// Unit returns what a header has in brackets, such as the min of "duration (min)".
func Unit(header string) string {
	if found := bracketed.FindStringSubmatch(header); found != nil && roles[Key(found[1])] == Unknown {
		return strings.TrimSuffix(Key(found[1]), "s")
	}
	return ""
}

func bare(header string) string { return Key(bracketed.ReplaceAllString(header, "")) }

// RoleOf says what a header usually stands for.
func RoleOf(header string) Role {
	key := bare(header)
	if header == "#" {
		return Name
	} else if role, known := roles[key]; known {
		return role
	}
	found := numbered.FindStringSubmatch(key)
	if found == nil {
		found = titled.FindStringSubmatch(strings.ToLower(header))
	}
	switch {
	case found == nil:
		return Unknown
	case found[1] != "":
		return Machine
	}
	return Worker
}

// Resembles reports whether a header is one slip of the pen from a usual name of the
// role, or has such a name as one of its words.
func Resembles(header string, role Role) bool {
	key, words := bare(header), strings.FieldsFunc(strings.ToLower(header), func(r rune) bool { return !unicode.IsLetter(r) })
	return slices.ContainsFunc(strings.Fields(usualNames[role]), func(name string) bool {
		return len(name) > 4 && (oneSlip(key, name) || slices.Contains(words, name))
	})
}

// oneSlip allows a letter changed, added or left out, or two the wrong way round.
func oneSlip(a, b string) bool {
	for a != "" && b != "" && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for a != "" && b != "" && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	return max(len(a), len(b)) <= 1 || len(a) == 2 && b == string([]byte{a[1], a[0]})
}
