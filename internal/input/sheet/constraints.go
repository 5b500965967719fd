package sheet

import (
	"cmp"
	"slices"
	"strings"

	"github.com/fathom/fathom/internal/format/pattern"
	"github.com/fathom/fathom/internal/input/heading"
	"github.com/fathom/fathom/internal/input/table"
	"github.com/fathom/fathom/internal/input/textfile"
)

// Verify rejects a sheet that has been read as another problem than its table states. It comes after
// [Close]. The instance has that many machines, whose names are known if each has a column.
func Verify(s *Sheet, machines int, names []string) error {
	for i, c := range s.Columns {
		var err error
		if c.Use == "unused" {
			err = s.verifyUnused(i, machines, names)
		} else if c.zeroFormulaLine > 0 && c.Use != "ignored" && c.Use != "name" && s.needsFormulas(i) {
			err = s.Errorf(c.zeroFormulaLine, "under %s, the formulas hold 0, as if they were never computed; %s",
				c.Title(), recalculate)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// needsFormulas is true for a column with more zeros than can be right. Releases and setups may well all
// be 0, and so may most weights, or most of a machine's times.
func (s *Sheet) needsFormulas(column int) bool {
	zeros := 0
	for _, row := range s.Rows {
		if !strings.ContainsAny(row.Cell(column), "123456789") {
			zeros++
		}
	}
	switch s.Columns[column].Role {
	case heading.Processing, heading.Due:
		return 2*zeros > len(s.Rows)
	case heading.Weight, heading.Machine, heading.Worker:
		return zeros == len(s.Rows)
	default:
		return false
	}
}

// noteZeroFormula warns even of a single 0 among computed formulas, where a 0 is unusual.
func noteZeroFormula(s *Sheet, c Column) {
	line := c.zeroFormulaLine
	if c.isNamedResource() || slices.Contains([]heading.Role{heading.Processing, heading.Due, heading.Weight}, c.Role) {
		line = cmp.Or(line, c.uncheckedZeroLine)
	}
	if line > 0 {
		s.Notef("under %s, the formula in row %d holds 0, and may never have been computed; if so, %s",
			c.Title(), line, recalculate)
	}
}

func (s *Sheet) verifyUnused(column, machines int, names []string) error {
	c := s.Columns[column]
	words := c.Holds.Has(table.Text)
	refuse := func(what, problem string) error {
		return s.Errorf(s.Header.Line, "%s %s, and fathom does not solve %s; pass %s to solve the table without it",
			c.Title(), what, problem, c.IgnoreFlag())
	}
	switch {
	case s.isUnrestricted(column):
	case heading.IsRoute(c.Header) && names != nil && words:
		if slices.ContainsFunc(s.Rows, func(row table.Row) bool {
			return !slices.IsSorted(MachineOrder(row.Cell(column), names))
		}) {
			return refuse("gives another order of machines than the columns have", "a job shop")
		}
	case machines > 1 && (heading.IsRestriction(c.Header) && (words || heading.IsEquipment(c.Header)) ||
		words && s.listedCodes(column) == machines):
		return refuse("limits where or with what a job may run", "problems with machine eligibility or conflicts")
	case words && c.isFree() && !s.Columns.Has(heading.Predecessors, heading.Successors) &&
		s.Jobs.listsOthers(s.Rows, column):
		return s.askAboutPrecedences(c, c.IgnoreFlag()+" if it does not matter")
	}
	return nil
}

func (s *Sheet) askAboutPrecedences(c Column, otherwise string) error {
	return s.Errorf(s.Header.Line, "%s lists other rows, as precedences do; pass %s or %s if so, and %s",
		c.Title(), c.RoleFlag(heading.Predecessors), c.RoleFlag(heading.Successors), otherwise)
}

// isUnrestricted is true for a column in which every cell is empty or says "any".
func (s *Sheet) isUnrestricted(column int) bool {
	return !slices.ContainsFunc(s.Rows, func(row table.Row) bool {
		cell := row.Cell(column)
		return !table.MeansCannot(cell) && !slices.Contains([]string{"any", "all", "both", "either"}, heading.Key(cell))
	})
}

var (
	codeGap = pattern.New(`\s*[,;/|+&]\s*|\s+(or|and)\s+`)
	choice  = pattern.New(`^\pL[\pL\d -]{0,19}( or |/)\pL[\pL\d /-]{0,40}$`)
	code    = pattern.New(`^\pL+[ -]?\d{1,2}$`)
)

// listedCodes counts the different codes in a column of lists such as "P1, P2". It returns 0 for any other.
func (s *Sheet) listedCodes(column int) int {
	codes, lists := map[string]bool{}, false
	for _, row := range s.Rows {
		if table.MeansCannot(row.Cell(column)) {
			continue
		}
		items := strings.Split(codeGap.ReplaceAllString(row.Cell(column), ","), ",")
		for _, item := range items {
			if !code.MatchString(item) {
				return 0
			}
			codes[heading.Key(item)], lists = true, lists || len(items) > 1
		}
	}
	if !lists {
		return 0
	}
	return len(codes)
}

var priorityWords = []string{"high", "medium", "low", "normal", "urgent", "critical", "rush"}

// These match a cell's [heading.Words].
var (
	statesRule = pattern.New(`\b(only (on|in|at|with)|^(\w+ ){1,2}only$|not (before|until|on|with)|` +
		`(must|cannot|has to) (not |be )?(run|go|follow|precede|start|wait|use|done|made)|waits? for|depends on)\b`)
	isOver = pattern.New(`^(cancell?ed|done|completed?|finished|shipped|delivered|closed|on hold)$`)
)

// findCell returns the first row whose cell in a column has words that match, or nil.
func (s *Sheet) findCell(column int, words *pattern.Pattern) *table.Row {
	seen := map[string]bool{}
	for i, row := range s.Rows {
		if cell := row.Cell(column); !seen[cell] {
			if seen[cell] = true; words.MatchString(heading.Words(cell)) {
				return &s.Rows[i]
			}
		}
	}
	return nil
}

// offersChoices is true for a column with a cell such as "gas or electric", beside one that says just "gas".
func (s *Sheet) offersChoices(column int) bool {
	cells := map[string]bool{}
	for _, row := range s.Rows {
		cells[strings.ToLower(row.Cell(column))] = true
	}
	for cell := range cells {
		if !table.MeansCannot(cell) && choice.MatchString(cell) && slices.ContainsFunc(
			strings.Split(codeGap.ReplaceAllString(cell, ","), ","), func(item string) bool { return cells[item] }) {
			return true
		}
	}
	return false
}

// namesMachines is true for a column in which most cells mention a machine that has a column of its own.
func (s *Sheet) namesMachines(column int) bool {
	var names []string
	for _, c := range s.Columns {
		if c.isNamedResource() {
			names = append(names, c.Header)
		}
	}
	const sample = 20
	rows, count := s.Rows[:min(len(s.Rows), sample)], 0
	for _, row := range rows {
		count += min(1, len(MachineOrder(row.Cell(column), names)))
	}
	return 2*count > len(rows)
}

var ticks, crosses = []string{"x", "y", "yes", "ok", "✓", "✔"}, []string{"", "-", "n", "no"}

// noteTickedColumns warns of unused columns of ticks with at least one in each row, which is how a plant
// lists the machines that can do a job.
func noteTickedColumns(s *Sheet) {
	var titles []string
	ticked := make([]bool, len(s.Rows))
	for i, c := range s.Columns {
		isTick := func(row table.Row) bool { return slices.Contains(ticks, strings.ToLower(row.Cell(i))) }
		if c.Use != "unused" || c.Holds == 0 || slices.ContainsFunc(s.Rows, func(row table.Row) bool {
			return !isTick(row) && !slices.Contains(crosses, strings.ToLower(row.Cell(i)))
		}) {
			continue
		}
		titles = append(titles, c.Title())
		for job, row := range s.Rows {
			ticked[job] = ticked[job] || isTick(row)
		}
	}
	if len(titles) > 1 && !slices.Contains(ticked, false) {
		s.Notef("%s may mark the machines that a job is allowed on, and were not used; --ignore them to confirm",
			textfile.List(titles))
	}
}

// noteUnusedWords warns of a column of text that may state a constraint or a priority.
func noteUnusedWords(s *Sheet, column int) {
	c := s.Columns[column]
	role, _ := heading.RoleOf(c.Header)
	isPriority := role == heading.Weight || heading.IsUrgency(c.Header)
	isPriority = isPriority || !slices.ContainsFunc(s.Rows, func(row table.Row) bool {
		return row.Cell(column) != "" && !slices.Contains(priorityWords, heading.Key(row.Cell(column)))
	})
	switch {
	case isPriority && s.Columns.Has(heading.Due) && !s.Columns.Has(heading.Weight):
		s.Notef("%s holds priorities as words, and was not used; give each a weight N with %s, or pass %s",
			c.Title(), s.weightsFlag(column), c.IgnoreFlag())
	case s.isUnrestricted(column):
	case heading.IsRestriction(c.Header) || heading.IsRoute(c.Header) || heading.IsEquipment(c.Header) ||
		heading.IsForeignRole(c.Header) || role == heading.Setup || role == heading.Release ||
		s.listedCodes(column) > 0 || s.offersChoices(column) || s.namesMachines(column):
		s.Notef("%s may state a constraint, and was not used; pass %s to confirm", c.Title(), c.IgnoreFlag())
	default:
		noteRemarks(s, column)
	}
}

// noteRemarks warns of a cell that states a rule for its job, or says that the job is not to be done.
func noteRemarks(s *Sheet, column int) {
	c := s.Columns[column]
	if row := s.findCell(column, statesRule); row != nil {
		s.Notef("under %s, %s may state a constraint, and was not used; pass %s to confirm",
			c.Title(), textfile.Quote(row.Cell(column)), c.IgnoreFlag())
	} else if row := s.findCell(column, isOver); row != nil {
		s.Notef("under %s, %s says %s, but every job is planned; delete such jobs, or pass %s to confirm",
			c.Title(), place(s.Table, *row), textfile.Quote(row.Cell(column)), c.IgnoreFlag())
	}
}

// article matches the "a" of "find a sequence", which is not machine A.
var article = pattern.New(`\ba (\pL{5}|good|best|job|shop|flow|plan|set|new)`)

// MachineOrder returns the machines that a text mentions, by their indices in names. "Machine A" may be
// mentioned as A, and machines of one letter as one word, such as BAC.
func MachineOrder(text string, names []string) (order []int) {
	index := map[string]int{}
	for i, name := range names {
		key := heading.Bare(name)
		index[key] = i
		for _, prefix := range []string{"machine", "stage", "station"} {
			if short, found := strings.CutPrefix(key, prefix); found && short != "" {
				index[short], index["m"+short] = i, i
			}
		}
	}
	const maxWords = 3 // in a name
	if !slices.Contains(names, "a") {
		text = article.ReplaceAllString(text, "$1")
	}
	words := strings.Fields(heading.Words(text))
	for len(words) > 0 {
		length := min(maxWords, len(words))
		for ; length > 0; length-- {
			if machine, found := index[strings.Join(words[:length], "")]; found {
				order = append(order, machine)
				break
			}
		}
		if length == 0 && len(words[0]) == len(names) {
			order = append(order, lettered(words[0], index)...)
		}
		words = words[max(length, 1):]
	}
	return order
}

// lettered returns the machines that a word's letters name, or nil if some letter names none.
func lettered(word string, index map[string]int) (order []int) {
	for _, letter := range word {
		machine, found := index[string(letter)]
		if !found {
			return nil
		}
		order = append(order, machine)
	}
	return order
}
