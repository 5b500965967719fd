// Package heading infers what a column holds from the words in its name.
package heading

import (
	"strings"
	"unicode"

	"github.com/fathom/fathom/internal/format/pattern"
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
	Successors   Role = "successors"
	InitialSetup Role = "initial setup"
	Setup        Role = "setup"   // of some other kind
	Machine      Role = "machine" // one of several, such as M1
	Worker       Role = "worker"  // likewise
	Note         Role = "note"    // known not to belong to any problem
)

// Choices are the roles that a user can give a column.
var Choices = []Role{
	Name, Processing, Due, Release, Weight, Size, Predecessors, Successors, InitialSetup, Machine, Worker,
}

// Flag returns the role's name for --column.
func (r Role) Flag() string {
	return strings.NewReplacer(" time", "", " date", "", " ", "-").Replace(string(r))
}

// RoleFlagged returns the role with the given name for --column.
func RoleFlagged(flag string) (Role, bool) {
	for _, role := range Choices {
		if Key(flag) == Key(role.Flag()) || Key(flag) == Key(string(role)) {
			return role, true
		}
	}
	return Unknown, false
}

// A Fit is the confidence of a role. Of two columns, the one with the better fit gets the role.
type Fit int

// The fits.
const (
	None      Fit = iota
	Possible      // the name has a word for the role, and others that may change its sense
	Worded        // the name's other words add nothing: "available from"
	Usual         // it is one of the role's usual names
	Specified     // the user specified it
)

// usualNames are normalised by Key. Most are too short to be matched among other words.
var usualNames = map[Role]string{
	Name: "job jobs task tasks name jobname taskname id jobid taskid jobno taskno jobnumber tasknumber " +
		"no nr number j order item product activity operation",
	Processing: "p pj pi processing processingtime processingtimes proctime processtime proc pt " +
		"duration time length runtime",
	Due: "d dj di due duedate duedates duetime deadline dd",
	Release: "r rj ri release releasedate releasedates releasetime ready readytime readydate " +
		"arrival arrivaltime earlieststart",
	Weight: "w wj wi weight weights priority penalty tardinessweight importance",
	Size: "size sizej machines processors cores cpus width m " +
		"machinesneeded machinesrequired requiredmachines numberofmachines",
	Predecessors: "predecessors predecessor preds pred immediatepredecessors precedence precedences " +
		"after dependson dependencies prerequisites",
	Successors: "successors successor succ succs before",
	InitialSetup: "initialsetup initialsetups initialsetuptime initial firstsetup startsetup setupfromstart " +
		"fromstart s0 s0j",
	Note: "note notes comment comments remark remarks description total totaltime sum average mean customer",
}

var usual = func() map[string]Role {
	usual := map[string]Role{}
	for role, names := range usualNames {
		for name := range strings.FieldsSeq(names) {
			usual[name] = role
		}
	}
	return usual
}()

const (
	late  = `(tardiness|tardy|late|lateness|delay|delays|overdue|past due)`
	money = `(costs?|price|fees?|fines?|charges?|rate|penalty|penalties|factor|coefficient)`
	start = `(start|starts|begin|begins)`
)

// cues are the words that point to each role. The first that matches wins, so "start after" is a
// release and not a predecessor, and "past due penalty" is a weight and not a due date.
var cues = []struct {
	role  Role
	words *pattern.Pattern
}{
	{InitialSetup, anyOf(`(initial|first|start|starting) set ?ups?|set ?ups? (from|at) (start|idle)|set ?ups? (if ` +
		`)?first`)},
	{Setup, anyOf(`set ?ups?|change ?overs?`)},
	{Weight, anyOf(`weights?|weighting|priority|prio|importance|urgency|penalty|penalties|` +
		late + ` (\w+ )*` + money + `|` + money + ` (\w+ )*` + late)},
	{Release, anyOf(`released?|ready|arrivals?|arrives?|arrived|available|availability|avail|not before|` +
		`earliest( possible)?( ` + start + `)?|` + start + ` (after|from|no earlier than)|can ` + start)},
	{Due, anyOf(`due|duedate|deadlines?|promised?|` +
		`(needed|need|required|finish|finished|complete|completed|done|deliver|ship|wanted) (by|before)|` +
		`(delivery|ship|shipping|target|need|required|requested|commit) (date|day)|latest (finish|end|completion)`)},
	{Successors, anyOf(`successors?|followers?|followed by|precedes|following|next (tasks?|jobs?)`)},
	{Predecessors, anyOf(`predecessors?|preds?|preceding|preceded|precedents?|precedences?|prerequisites?|` +
		`depends?|dependent|dependency|dependencies|after|follows?|(previous|prior) (tasks?|jobs?|activity)`)},
	{Size, anyOf(`size|machines|processors|cores|cpus|gpus|nodes|threads|(machine|processor|core|cpu) count`)},
	{Processing, anyOf(`processing|proc|durations?|dur|runtime|effort|workload|work content|` +
		`((process|run|running|work|service|operation|execution|exec|burst|cycle|machine|production|standard) )?` +
		`(times?|hours|hrs|minutes|mins|days|seconds|secs)`)},
	{Name, anyOf(`jobs?|tasks?|(work )?orders?|items?|products?|parts?|activity|projects?|(work )?elements?|` +
		`names?|id|sku|lot|batch|code|ref|reference|label|case|patient|process`)},
}

var (
	// filler adds nothing to a role's own words.
	filler = anyOf(`an?|the|of|for|in|on|at|by|to|from|per|each|its|must|be|is|until|jobs?|tasks?|orders?|` +
		`activity|activities|elements?|dates?|times?|days?|hours?|hrs?|minutes?|mins?|secs?|seconds?|weeks?|h|s|` +
		`units?|required|needed|used|estimated?|est|expected|planned|immediate|direct|` +
		`no|nr|num|number|ids?|names?|code|[ijpdrw]|` + late)
	// An earliness penalty and a weight in kilograms are not tardiness weights.
	otherWeight = anyOf(`early|earliness|reject|rejection|kg|kgs|lbs?|g|grams?|tons?|tonnes?|gross|net`)
	// A lot size is a count of pieces.
	otherSize = anyOf(`lot|batch|order|pack|file`)

	numbered    = pattern.New(`^(?:(m|mc|machine|stage|p)|w|worker|operator)\d+$`)
	numberedIn  = pattern.New(`\b(?:(m|mc|machine|stage)|w|worker|operator) \d+\b`)
	titled      = pattern.New(`^(?:(machine|stage)|worker|operator) (\pL.*)$`)
	plainLetter = pattern.New(`^\pL$`)
)

func anyOf(words string) *pattern.Pattern { return pattern.New(`\b(?:` + words + `)\b`) }

// RoleOf infers a column's role from its name.
func RoleOf(header string) (Role, Fit) {
	outside, inside := splitBrackets(header)
	if header == "#" {
		return Name, Usual
	}
	if !strings.ContainsFunc(header, unicode.IsLetter) || IsAge(header) {
		return Unknown, None
	}
	role, fit := roleOf(outside)
	if insideRole, insideFit := roleOf(inside); fit == None && insideFit >= Worded && !isUnit(inside) {
		role, fit = insideRole, Possible // as in "t (processing time)"
	}
	if role == Weight && otherWeight.MatchString(Words(header)) && !strings.Contains(Words(header), "per ") {
		return Unknown, None
	}
	return role, fit
}

func roleOf(name string) (Role, Fit) {
	if name == "" {
		return Unknown, None
	}
	if role, known := usual[Key(name)]; known {
		return role, Usual
	}
	if found := numbered.FindStringSubmatch(Key(name)); found != nil {
		return machineOrWorker(found), Usual
	}
	words := Words(name)
	role, fit := cued(words)
	if role != Unknown && role != Processing && role != Name {
		return role, fit
	}
	if found := numberedIn.FindStringSubmatch(words); found != nil && !IsFigure(name) {
		return machineOrWorker(found), Worded
	}
	found := titled.FindStringSubmatch(words)
	if found != nil && !IsFigure(name) && (plainLetter.MatchString(found[2]) || !onlyFiller(found[2])) {
		return machineOrWorker(found), Worded
	}
	return role, fit
}

func machineOrWorker(found []string) Role {
	if found[1] != "" {
		return Machine
	}
	return Worker
}

func onlyFiller(words string) bool {
	return strings.TrimSpace(filler.ReplaceAllString(words, "")) == ""
}

func cued(words string) (Role, Fit) {
	for _, cue := range cues {
		if !cue.words.MatchString(words) {
			continue
		}
		switch {
		case cue.role == Size && otherSize.MatchString(words):
			return Unknown, None
		case cue.role == Name && dated.MatchString(words):
			return Unknown, None
		case onlyFiller(cue.words.ReplaceAllString(words, "")):
			return cue.role, Worded
		case cue.role == Name:
			return Unknown, None
		case cue.role == Processing && IsFigure(words) && !strings.HasPrefix(words, "total "):
			return Unknown, None // a start time, or a processing cost
		case cue.role != Weight && countOrPrice.MatchString(words):
			return Unknown, None
		}
		return cue.role, Possible
	}
	return Unknown, None
}

// Roles is [RoleOf] for a whole header. Columns A, B, C, D are a series, and that D is not a due date.
func Roles(headers []string) (roles []Role, fits []Fit) {
	roles, fits = make([]Role, len(headers)), make([]Fit, len(headers))
	next := 'a'
	for i, header := range headers {
		letter := strings.ToLower(header)
		switch {
		case letter == string(next):
			next++
		case letter == "a":
			next = 'b'
		case i > 0 && inSeries(headers[i-1], header): // the patterns are too slow for thousands of names
			roles[i], fits[i] = roles[i-1], fits[i-1]
		default:
			next = 'a'
			roles[i], fits[i] = RoleOf(header)
		}
	}
	return roles, fits
}

// inSeries is true for names such as M10 and M11, which differ only in a last number of several digits.
func inSeries(a, b string) bool {
	stem := strings.TrimRight(a, "0123456789")
	return min(len(a), len(b)) > len(stem)+1 && stem == strings.TrimRight(b, "0123456789")
}

// Misspells reports whether a header is one typo away from a usual name of the role.
func Misspells(header string, role Role) bool {
	outside, _ := splitBrackets(header)
	key := Key(outside)
	for name := range strings.FieldsSeq(usualNames[role]) {
		// A typo seldom hits the first letter, and "height" is a word of its own.
		if len(name) > 4 && usual[key] != role && strings.HasPrefix(key, name[:1]) && oneTypoApart(key, name) {
			return true
		}
	}
	return false
}

// oneTypoApart allows one letter changed, added or omitted, or two transposed.
func oneTypoApart(a, b string) bool {
	for a != "" && b != "" && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for a != "" && b != "" && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	return max(len(a), len(b)) <= 1 || len(a) == 2 && b == string([]byte{a[1], a[0]})
}
