package instances

import (
	"slices"
	"strings"

	"github.com/fathom/fathom/internal/format/pattern"
	"github.com/fathom/fathom/internal/input/heading"
	"github.com/fathom/fathom/internal/input/sheet"
	"github.com/fathom/fathom/internal/input/textfile"
)

// A title is a line of text outside a file's data: a heading, a caption or a comment.
type title struct {
	line int
	text string
}

// A variant is a problem or an objective that a title may name.
type variant struct {
	name  string // as it reads in a message
	words *pattern.Pattern
	// is lists the problems that are this variant, or to which it makes no difference.
	is string
}

func mentioning(words string) *pattern.Pattern { return pattern.New(`\b(?:` + words + `)\b`) }

// Textbooks also call the makespan the total elapsed time, and ask for it by naming Johnson's rule.
var makespanWords = mentioning(`make ?span|c ?max|elapsed time|johnson( s)? (rule|algorithm|method|problem)|` +
	`schedule length|max(imum)? completion time|(minimi[sz]e|minimum|least|shortest)( the)? (total|overall) time|` +
	`(finish|complete|completion)( time)?( of)? (all|every|everything|the last)|` +
	`(shortest|least|minimum) (possible |amount of )?time|total time (taken|required|needed)|` +
	`last job (finishes|ends|is)|idle times?|time (required |needed |taken )?to (complete|finish|process) (all|the)|` +
	`(all|everything|whole) (\w+ ){0,3}(finish(ed|es)?|completed?|done) as (early|soon|quickly)`)

// variants are matched against a title's [heading.Words]. The first that matches is reported.
var variants = []variant{
	{"a no-wait shop", mentioning(`no ?wait(ing)?|nwt|zero wait|without waiting|(not|cannot|never) wait`), ""},
	{"a no-idle shop", mentioning(`no idle (\w+ )?(flow ?)?shop`), ""},
	{"a shop with blocking or limited buffers", mentioning(`blocking|(no|zero|limited|finite|without) ` +
		`(intermediate )?(buffers?|storage)`), ""},
	{"a hybrid flow shop", mentioning(`(hybrid|flexible|distributed|re ?entrant)( permutation)? ` +
		`flow ?(shop|line)`), ""},
	{"a job shop", mentioning(`job ?shop|jssp|f?jsp`), ""},
	{"an open shop", mentioning(`open ?shop|(operations|machines) (\w+ ){0,4}in any order`), ""},
	{"unrelated or uniform machines", mentioning(`(unrelated|uniform|non ?identical)( parallel)? ` +
		`(machines?|processors?)|different speeds|(twice|times|half) as fast|^[rq] ?(m|\d+)? (c ?max|sum)`), ""},
	{"a choice of machines", mentioning(`on (exactly|only|just|any|either) one (of (the )?(\w+ )?)?machines?`),
		"tardiness multiproc"},
	{"parallel machines", mentioning(`parallel machines?|machines in parallel`), "tardiness multiproc"},
	{"machines in parallel", mentioning(`(two|three|four|several|\d+) (identical|parallel)`),
		"tardiness multiproc assembly"},
	{"preemption", mentioning(`pre ?empti(on|ons|ve)|pmtn|prmp|(can|may) be (interrupted|split)`), ""},
	{"sequence-dependent setups", mentioning(`sequence dependent|sdst|ssd`), "setups tsp"},
	{"another kind of assembly line", mentioning(`u (shaped|line|type)|two sided|mixed model`), ""},
	{"project scheduling", mentioning(`rcpsp|resource constrained|resourceavailabilities|critical path`), ""},
	{"the assignment problem", mentioning(`assignment problem|hungarian (method|algorithm)|` +
		`(cost|profit) matrix|(costs?|profits?) of (assigning|doing|each job on)`), "assignment assembly"},
	{"the maximum lateness", mentioning(`max(imum)? (lateness|tardiness)|[lt] ?max`), ""},
	{"the number of late jobs", mentioning(`(number of|fewest) ((late|tardy) (jobs|orders)|` +
		`(jobs|orders) (\w+ ){0,2}(late|tardy))|` +
		`moore( s)? (rule|algorithm)|hodgson`), ""},
	{"earliness penalties", mentioning(`earliness`), ""},
	{"the flow time", mentioning(`(total|mean|average)( weighted)? (flow ?times?|completion times?)`), "flowshop"},
	{"the makespan", makespanWords, "flowshop multiproc assembly"},
}

var negation = pattern.New(`\b(no|non|not|without) ?$`)

// anyProblem asks [variantIn] only for the variants that none of fathom's problems is.
const anyProblem = "*"

// variantIn returns the name of a variant other than the problem that a text mentions, or "".
func variantIn(text, problem string) string {
	words := heading.Words(text)
	for _, v := range variants {
		at := v.words.FindStringIndex(words)
		solved := slices.Contains(strings.Fields(v.is), problem) || problem == anyProblem && v.is != ""
		if at != nil && !solved && !negation.MatchString(words[:at[0]]) &&
			!strings.HasPrefix(words[at[1]:], " is not") && !strings.HasPrefix(words[at[1]:], " not") {
			return v.name
		}
	}
	return ""
}

// maxTitles is how many of a file's titles are searched, since the patterns are slow.
const maxTitles = 50

// noteTitles warns of a title that names another problem or objective than the one that is solved.
func (r *reading) noteTitles(problem *kind, titles []title) {
	solved := problem.problem()
	for _, t := range titles[:min(len(titles), maxTitles)] {
		words := heading.Words(t.text)
		if name := variantIn(t.text, solved.Name); name != "" {
			r.file.Notef("line %d mentions %s, but the file was read as %s: %s; remove the line if that is right",
				t.line, name, solved.Name, textfile.QuoteLine(t.text))
		}
		// A text that has the word itself gets noteMakespan's warning.
		asksMakespan := makespanWords.MatchString(words) && (r.file.Text == "" || !mentionsMakespan.MatchString(t.text))
		if problem.afterText != nil && r.Objective == "" && asksMakespan {
			r.file.Notef("line %d seems to ask for the makespan, but the total flow time is what is minimised: %s; "+
				"pass --objective makespan or --objective flowtime to say which you mean",
				t.line, textfile.QuoteLine(t.text))
		}
	}
}

var (
	ruleWords = mentioning(`must|cannot|can only|may (not|only|be)|allowed|forbidden|never|no (two|job)|at most|` +
		`first (\w+ ){1,4}(afterwards|later|second|last)|maximi[sz]e`)
	goalWords = mentioning(`minimi[sz](e|es|ing)`)
	// ownGoals are the words of the objectives that are solved, or that [variants] has told apart.
	ownGoals = mentioning(`tardiness|lateness|late|delays?|penalt(y|ies)|flow ?times?|completion times?|cycle|stations`)
)

// noteInstructions warns of a title that states a rule or a goal in words that no variant has. A line with
// a digit gets the warning of [sheet.Close].
func (t *tableReading) noteInstructions() {
	for _, row := range t.Above[:min(len(t.Above), maxTitles)] {
		text := strings.Join(row.Filled(), " ")
		words := heading.Words(text)
		if strings.HasPrefix(text, "#") || strings.ContainsAny(text, "0123456789") || variantIn(text, "") != "" {
			continue
		}
		if ruleWords.MatchString(words) || goalWords.MatchString(words) && !ownGoals.MatchString(words) {
			t.Notef("line %d may state a rule or an objective, and was ignored: %s; begin it with # if it changes "+
				"nothing", row.Line, textfile.QuoteLine(text))
		}
	}
}

var (
	// The word "order" alone may as well be a customer's, so it takes orderWords to reject a table.
	orderHints = mentioning(`order|sequence|first|after|afterwards`)
	orderWords = pattern.New(`(?i)\b(route|routing|then|before|followed by)\b|\b(order|sequence)( is\b|\s*[:=])|` +
		`→|->|=>`)
	givesOrder = mentioning(`in the (order|sequence)|(machine|processing|technological) (order|sequence)|` +
		`(order|sequence) of( the)? (machines|processing|operations)|right to left|reverse order`)
)

// checkMachineOrder rejects a flow shop whose title has the machines in another order than the table. It
// only warns if that is a comment, or the machines cannot be told from it.
func checkMachineOrder(file *textfile.File, titles []title, machines []string) error {
	for _, t := range titles[:min(len(titles), maxTitles)] {
		words := heading.Words(t.text)
		certain := orderWords.MatchString(t.text) || givesOrder.MatchString(words)
		if !certain && !orderHints.MatchString(words) {
			continue
		}
		// The order comes last, after any list of the machines.
		order := sheet.MachineOrder(t.text, machines)
		order = order[max(0, len(order)-len(machines)):]
		if len(order) == 2 && strings.Contains(words, " after ") && !certain {
			slices.Reverse(order)
		}
		distinct := len(slices.Compact(slices.Sorted(slices.Values(order))))
		switch complete := distinct > 1 && distinct == len(machines); {
		case complete && slices.IsSorted(order):
		case complete && certain && !strings.HasPrefix(t.text, "#"):
			return file.Errorf(t.line, "%s gives the machines in another order than the table, where jobs visit "+
				"them from first to last; reorder them, or begin this line with # if the table is right",
				textfile.QuoteLine(t.text))
		case distinct > 1 && !slices.IsSorted(order) || givesOrder.MatchString(words):
			file.Notef("line %d may give the machines' order, but jobs visit them in the order of the data: %s",
				t.line, textfile.QuoteLine(t.text))
		}
	}
	return nil
}

// titles returns the lines around a table.
func (t *tableReading) titles() (titles []title) {
	for _, row := range slices.Concat(t.Above, t.Below) {
		titles = append(titles, title{row.Line, strings.Join(row.Filled(), " ")})
	}
	return titles
}

// titlesOf returns the first lines of a text that have a word in them. The generator's parameters in
// Cicirello's files are not titles: their C_max is an estimate for drawing due dates, and not an objective.
func titlesOf(file *textfile.File) (titles []title) {
	number, inParameters := 0, false
	for line := range strings.Lines(file.Text[:min(len(file.Text), 1<<16)]) {
		line = strings.TrimSpace(line)
		inParameters = line == "Begin Generator Parameters" || inParameters && line != "End Generator Parameters"
		if number++; !inParameters && len(titles) < maxTitles && strings.ToLower(line) != strings.ToUpper(line) {
			titles = append(titles, title{number, line})
		}
	}
	return titles
}
