package instances

import (
	"slices"
	"strings"

	"github.com/fathom/fathom/internal/input/number"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/setups"
)

// setupsData is what either layout yields.
type setupsData struct {
	line                     int // where the instance begins
	processing, due, weights []int64
	rows                     [][]int64 // the initial setups, then a row for each job
}

var setupsLayouts = []layout{
	{
		name: "Cicirello's setups layout", captioned: true, resembles: isCicirello,
		read: func(text *lines) (models.Instance, error) { return readSetupsLayout(text, readCicirello) },
	},
	{
		name: "Rubin's and Gagné's setups layout", resembles: isRubin, nearly: nearlyRubin,
		read: func(text *lines) (models.Instance, error) { return readSetupsLayout(text, readRubin) },
	},
}

func readSetupsLayout(text *lines, read func(*lines) (setupsData, error)) (models.Instance, error) {
	data, err := read(text)
	if err != nil {
		return nil, err
	}
	jobs := make([]setups.Job, len(data.processing))
	for j := range jobs {
		jobs[j] = setups.Job{Processing: data.processing[j], Due: data.due[j], Weight: data.weights[j]}
	}
	instance, err := setups.New(jobs, data.rows[0], data.rows[1:], text.labels(nameOf(text.File)))
	if err != nil {
		return nil, text.Errorf(data.line, "%v", err)
	}
	return text.accept(text.File, data.line, instance)
}

// Rubin's and Gagné's files hold the number of jobs and two old bounds, which are
// not to be trusted; then the processing times, the due dates, the initial setups
// and a row of setups for each job. Rows may wrap anywhere.
const rubinHeader = 3

// isGagneHeader is true for Rubin's header that continues with a file's name and three letters.
func isGagneHeader(r row) bool {
	return len(r.words) > rubinHeader && !slices.ContainsFunc(r.words[rubinHeader:], number.Is) &&
		!slices.ContainsFunc(r.words[:rubinHeader], func(word string) bool { return !number.IsDigits(word) })
}

// rubinRows returns the rows of numbers, with Gagné's header cut down to Rubin's, and the captions.
func rubinRows(text *lines) (numbers, captions []row) {
	if !slices.ContainsFunc(text.rows, func(r row) bool { return !r.numeric }) &&
		(len(text.rows) == 0 || !isGagneHeader(text.rows[0])) {
		return text.rows, nil // a large file is not copied
	}
	for _, r := range text.rows {
		switch {
		case numbers == nil && isGagneHeader(r):
			numbers = append(numbers, row{line: r.line, words: r.words[:rubinHeader], numeric: true})
		case r.numeric:
			numbers = append(numbers, r)
		default:
			captions = append(captions, r)
		}
	}
	return numbers, captions
}

// isRubin checks for a first row of three numbers. A flow shop's may have three too, with a seed; the
// count of all the numbers then tells them apart, or a matrix with 0 down its diagonal.
func isRubin(text *lines) bool {
	rows, _ := rubinRows(text)
	if len(rows) < 2 || len(rows[0].words) != rubinHeader {
		return false
	}
	jobs, jobsErr := number.Integer(rows[0].words[0])
	second, secondErr := number.Integer(rows[0].words[1])
	numbers := int64(wordCount(rows) - rubinHeader)
	return jobsErr == nil && secondErr == nil &&
		(numbers == jobs*(jobs+3) || numbers != jobs*second && numbers != 2*jobs*second && len(text.blocks()) == 1)
}

// hasRubinsDiagonal reports whether the file has just Rubin's count of numbers, with no setup from a job to itself.
func hasRubinsDiagonal(text *lines) bool {
	rows, _ := rubinRows(text)
	if !isRubin(text) {
		return false
	}
	var words []string
	for _, r := range rows[1:] {
		words = append(words, r.words...)
	}
	jobs, _ := number.Integer(rows[0].words[0])
	if jobs < 1 || jobs > 1<<30 || int64(len(words)) != jobs*(jobs+3) {
		return false
	}
	for job := range jobs {
		if words[(job+3)*jobs+job] != "0" {
			return false
		}
	}
	return true
}

func readRubin(text *lines) (data setupsData, err error) {
	rows, captions := rubinRows(text)
	text.noteCaptions(captions)
	text.layout += ", without the two old bounds in its header"
	data.line = rows[0].line
	jobs, err := text.read(rows[0], rows[0].words[0], number.Count)
	if err != nil {
		return data, err
	} else if jobs < 1 || jobs > 1<<30 {
		return data, text.Errorf(data.line, "there cannot be %d jobs", jobs)
	}
	n := int(jobs)
	values, err := text.readEach(func(index int) number.Kind {
		if index >= rubinHeader+n && index < rubinHeader+2*n {
			return number.Date // a job may be overdue from the start
		}
		return number.Duration
	}, rows...)
	if err != nil {
		return data, err
	}
	if wanted := rubinHeader + n*(n+3); len(values) < wanted {
		return data, text.endsEarly(rows[len(rows)-1].line, "%s with setups call for %d numbers, but there are %d",
			models.Count(n, "job"), wanted, len(values))
	} else if len(values) > wanted {
		return data, text.Errorf(lineOf(rows, wanted), "there are more numbers than %s with setups call for",
			models.Count(n, "job"))
	}
	table := slices.Collect(slices.Chunk(values[rubinHeader:], n))
	data.processing, data.due, data.rows = table[0], table[1], table[2:]
	data.weights = slices.Repeat([]int64{text.oneWeight()}, n)
	return data, nil
}

// Cicirello's files have a caption over each list. A setup is a row "from to time",
// where jobs count from 0 and -1 is the start.
var cicirelloCaptions = []string{"Process Times", "Weights", "Duedates", "Setup Times"}

// hasCaption ignores spacing, letter case and a colon. It returns what follows.
func (r row) hasCaption(caption string) (rest string, ok bool) {
	if r.numeric {
		return "", false
	}
	caption = strings.ToLower(strings.ReplaceAll(caption, " ", ""))
	rest, ok = strings.CutPrefix(strings.ToLower(strings.Join(r.words, "")), caption)
	return strings.TrimPrefix(rest, ":"), ok
}

func (t *lines) findCaption(caption string) int {
	return slices.IndexFunc(t.rows, func(r row) bool { _, ok := r.hasCaption(caption); return ok })
}

func isCicirello(text *lines) bool {
	return text.findCaption("Problem Size") >= 0 ||
		text.findCaption("Process Times") >= 0 && text.findCaption("Duedates") >= 0
}

// cicirelloSection returns the rows from a caption up to the next.
func cicirelloSection(text *lines, caption string) (heading row, body []row, err error) {
	at := text.findCaption(caption)
	if at < 0 {
		return heading, nil, text.Errorf(text.rows[len(text.rows)-1].line, "the section %q is missing", caption)
	}
	heading, body = text.rows[at], text.rows[at+1:]
	if rest, _ := heading.hasCaption(caption); rest != "" {
		return heading, nil, text.Errorf(heading.line, "%s follows the caption; begin the numbers on the next line",
			textfile.Quote(rest))
	}
	for _, closing := range append([]string{"End Problem"}, cicirelloCaptions...) {
		if end := (&lines{rows: body}).findCaption(closing); end >= 0 {
			body = body[:end]
		}
	}
	return heading, body, nil
}

func readCicirello(text *lines) (data setupsData, err error) {
	data.line = text.firstLine()
	n := int64(-1)
	if at := text.findCaption("Problem Size"); at >= 0 {
		size, _ := text.rows[at].hasCaption("Problem Size")
		n, err = text.read(text.rows[at], size, number.Count)
		if err != nil {
			return data, err
		}
	}
	for i, list := range []*[]int64{&data.processing, &data.weights, &data.due} {
		heading, body, err := cicirelloSection(text, cicirelloCaptions[i])
		if err != nil {
			return data, err
		}
		*list, err = text.readAll([]number.Kind{number.Duration, number.Weight, number.Date}[i], body...)
		if err != nil {
			return data, err
		}
		if n < 0 {
			n = int64(len(*list))
		}
		if int64(len(*list)) != n {
			return data, text.Errorf(heading.line, "%q has %s for %d jobs",
				cicirelloCaptions[i], models.Count(len(*list), "number"), n)
		}
	}
	if err := setups.Problem.Limits.Check(int(n), 1); err != nil {
		return data, text.Errorf(data.line, "%v", err)
	}
	data.rows, err = readCicirelloSetups(text, int(n))
	return data, err
}

func readCicirelloSetups(text *lines, n int) ([][]int64, error) {
	heading, body, err := cicirelloSection(text, cicirelloCaptions[3])
	if err != nil {
		return nil, err
	}
	given := make(map[[2]int]int64, len(body))
	for _, r := range body {
		if len(r.words) != 3 {
			return nil, text.Errorf(r.line, `expected a setup, "from to time", but found %s`,
				textfile.Quote(r.String()))
		}
		from, err := number.Integer(r.words[0])
		if err != nil {
			return nil, text.Errorf(r.line, "%v", err)
		}
		kindOf := func(index int) number.Kind { return []number.Kind{number.Count, number.Duration}[index] }
		rest, err := text.readEach(kindOf, row{line: r.line, words: r.words[1:]})
		if err != nil {
			return nil, err
		}
		if from < -1 || from >= int64(n) || rest[0] >= int64(n) {
			return nil, text.Errorf(r.line, "a setup from %d to %d, but the jobs are 0 to %d and the start is -1",
				from, rest[0], n-1)
		}
		pair := [2]int{int(from), int(rest[0])}
		if _, repeated := given[pair]; repeated {
			return nil, text.Errorf(r.line, "the setup from %d to %d is given twice", from, rest[0])
		}
		given[pair] = rest[1]
	}
	var rows [][]int64
	for from := -1; from < n; from++ {
		times := make([]int64, n)
		for to := range times {
			time, ok := given[[2]int{from, to}]
			if !ok && from != to {
				return nil, text.Errorf(heading.line, "the setup from %d to %d is missing", from, to)
			}
			times[to] = time
		}
		rows = append(rows, times)
	}
	return rows, nil
}
