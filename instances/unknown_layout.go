package instances

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/fathom/fathom/internal/input/number"
	"github.com/fathom/fathom/internal/input/textfile"
)

// unknownLayout explains a file that no layout fits, or nearly fits.
func unknownLayout(text *lines, problem string) error {
	message := "this is not a layout that fathom knows; write it as a table with a row of column names"
	others := slices.DeleteFunc(resembled(text, ""), func(a attempt) bool { return !a.nearlyFits(text) })
	if problem != "" && len(others) > 0 {
		message = fmt.Sprintf("this is not a layout that fathom knows for --problem %s; the closest is %s, for %s",
			problem, others[0].name, others[0].problem)
	}
	return textfile.WithExample(text.Errorf(text.firstLine(), "%s", message), exampleTable(problem))
}

// exampleTable returns the lines of a small table for a problem, or for a flow shop if it is not known.
func exampleTable(problem string) []string {
	switch problem {
	case "tardiness":
		return []string{"job,duration,due,weight", "A,5,9,2", "B,3,4,1"}
	case "setups":
		return []string{"job,duration,due,A,B", "A,5,9,0,2", "B,3,4,1,0"}
	case "assembly":
		return []string{"task,duration,predecessors", "A,5,", "B,3,A"}
	case "multiproc":
		return []string{"task,duration,size", "A,5,2", "B,3,1"}
	case "flowshop", "":
		return []string{"job,M1,M2,M3", "A,5,9,2", "B,3,4,1"}
	}
	return nil
}

// unsolvedProblem returns an error that names the problem of a benchmark file which fathom does not
// solve, or nil if the numbers show none.
func unsolvedProblem(text *lines) error {
	rows := text.numericRows()
	jobs, machines := headerSizes(rows)
	if jobs < 2 || machines < 2 {
		return nil
	}
	body, cells := rows[1:], jobs*machines
	var name string
	switch extra := wordCount(body) - cells; {
	case isJobShop(body, jobs, machines):
		name = "a job shop, in which each job has its own order of machines"
	case isFlexibleJobShop(body, jobs):
		name = "a flexible job shop, in which each operation has a choice of machines"
	case slices.Contains([]int{jobs * cells, (jobs + 1) * cells}, extra) ||
		slices.Contains([]int{jobs * cells, (jobs + 1) * cells}, extra-cells):
		name = "a flow shop or unrelated machines with setups, since each machine has a matrix of them"
	case hasDueDates(text, body, jobs, machines):
		name = "a flow shop with due dates"
	default:
		return nil
	}
	return text.Errorf(rows[0].line, "this looks like %s; fathom does not solve that problem", name)
}

// headerSizes returns the first two numbers of a short first row, or zeros.
func headerSizes(rows []row) (jobs, machines int) {
	if len(rows) < 2 || len(rows[0].words) < 2 || len(rows[0].words) > maxHeaderLength+1 {
		return 0, 0
	}
	return countIn(rows[0].words[0]), countIn(rows[0].words[1])
}

// countIn returns the number of jobs or machines that a word may give, or 0.
func countIn(word string) int {
	if count, err := strconv.Atoi(word); err == nil && count > 0 && count <= textfile.MaxLines {
		return count
	}
	return 0
}

// isJobShop checks for a row of "machine time" pairs for each job, as in OR-Library, or a matrix of times
// and then one of machines, as in Taillard's files.
func isJobShop(body []row, jobs, machines int) bool {
	for _, form := range []struct{ first, stride int }{{0, 2}, {jobs, 1}} {
		if len(body) < form.first+jobs {
			continue
		}
		permutations, inOrder := 0, 0
		for _, r := range body[form.first:][:jobs] {
			var route []int
			for i := 0; i < len(r.words) && len(r.words) == form.stride*machines; i += form.stride {
				machine, _ := strconv.Atoi(r.words[i])
				route = append(route, machine)
			}
			sorted := slices.Compact(slices.Sorted(slices.Values(route)))
			if len(sorted) == machines && sorted[0] <= 1 && sorted[machines-1]-sorted[0] == machines-1 {
				permutations++
			}
			if slices.IsSorted(route) {
				inOrder++
			}
		}
		if permutations == jobs && inOrder < jobs {
			return true
		}
	}
	return false
}

// isFlexibleJobShop checks for Brandimarte's rows: the number of operations, and for each of them the
// number of machines and as many pairs.
func isFlexibleJobShop(body []row, jobs int) bool {
	return len(body) == jobs && !slices.ContainsFunc(body, func(r row) bool {
		at, operations := 1, countIn(r.words[0])
		for ; operations > 0 && at < len(r.words) && countIn(r.words[at]) > 0; operations-- {
			at += 1 + 2*countIn(r.words[at])
		}
		return operations > 0 || at != len(r.words) || at == 1
	})
}

var dueCaption = mentioning(`(?i:(rel)?due|duedates?|deadlines?)`)

// hasDueDates checks for a complete flow shop and then a caption about due dates, or just one more number
// for each job. Under Taillard's rows, that could as well be a machine too many.
func hasDueDates(text *lines, body []row, jobs, machines int) bool {
	times := jobs * machines
	if len(body[0].words) >= 2*machines && wordCount(body) > 2*times {
		times *= 2
	}
	extra := wordCount(body) - times
	return extra > 0 && extra%jobs == 0 && (extra == jobs && len(body[0].words) != jobs ||
		slices.ContainsFunc(titlesOf(text.File), func(t title) bool { return dueCaption.MatchString(t.text) }))
}

// mostlyHave reports whether at least half of the rows have one of these numbers of words.
func mostlyHave(rows []row, lengths ...int) bool {
	count := 0
	for _, r := range rows {
		if slices.Contains(lengths, len(r.words)) {
			count++
		}
	}
	return 2*count >= len(rows)
}

// isNear reports whether a count is within a tenth of what is wanted, or within 2.
func isNear(count, wanted int) bool { return max(count-wanted, wanted-count) <= max(2, wanted/10) }

// nearlyFlowshop checks for about the right number of times, or rows of the right length but not too many.
func nearlyFlowshop(text *lines) bool {
	rows := text.numericRows()
	if len(rows) == 1 {
		return number.Is(rows[0].words[0])
	}
	jobs, machines := headerSizes(rows)
	body := rows[1:]
	if len(text.blocks()) > 2 && jobs*machines > 0 { // several instances
		body = body[:min(len(body), jobs, machines)]
	}
	pairs := countIn(body[0].words[0]) <= 1 && mostlyHave(body, 2*machines)
	return isNear(wordCount(body), jobs*machines) || mostlyHave(body, jobs) && len(body) <= machines+2 ||
		(pairs || mostlyHave(body, machines)) && len(body) <= jobs+2
}

// nearlyRowPerJob checks for a count, and about that many rows of three numbers.
func nearlyRowPerJob(text *lines) bool {
	rows := text.fromFirstNumber()
	return mostlyHave(rows[1:], 3) && len(rows)-1 <= countIn(rows[0].words[0])+2
}

// nearlyLine checks for a count, that many equal rows, and then pairs.
func nearlyLine(text *lines) bool {
	rows := text.fromFirstNumber()
	tasks := min(countIn(rows[0].words[0]), len(rows)-1)
	return 3*tasks >= countIn(rows[0].words[0]) && mostlyHave(rows[1:1+tasks], len(rows[1].words)) &&
		(isNear(len(rows)-1, tasks) || mostlyHave(rows[1+tasks:], 1, 2))
}

// nearlyRubin checks for about the right count of numbers, or for rows as long as there are jobs.
func nearlyRubin(text *lines) bool {
	rows, _ := rubinRows(text)
	jobs := countIn(rows[0].words[0])
	return jobs > 1 && isNear(wordCount(rows[1:]), jobs*(jobs+3)) ||
		mostlyHave(rows[1:], jobs) && isNear(len(rows)-1, jobs+3)
}

// nearlyORLibrary checks for about as many numbers as one of the library's three files has, or about
// equally many rows for each instance.
func nearlyORLibrary(text *lines) bool {
	rows := text.numericRows()
	return (len(rows)+2)%orLibraryInstances <= 4 && len(rows) > 2 ||
		slices.ContainsFunc([]int{40, 50, 100}, func(jobs int) bool {
			return isNear(wordCount(rows), 3*orLibraryInstances*jobs)
		})
}
