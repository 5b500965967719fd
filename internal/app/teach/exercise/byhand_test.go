package exercise

import (
	"cmp"
	"fmt"
	"html"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A student does what a question sheet says, from the numbers printed on it, with none of the models' code.
type student struct {
	problem  string
	head     []string
	names    []string
	rows     [][]int // a dash is -1
	machines int
	cycle    int
	arrows   [][2]int

	incumbent int
}

func matches(pattern, text string) (found []string) {
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1) {
		found = append(found, html.UnescapeString(match[1]))
	}
	return found
}

func readSheet(problem, page string) *student {
	s := &student{problem: problem, head: matches(`scope="col"><bdi>(.*?)<`, page)[1:]}
	s.names = matches(`scope="row">(.*?)<`, page)
	var cells []int
	for _, cell := range matches(`<td>(.*?)<`, page) {
		cells = append(cells, must(strconv.Atoi(strings.Replace(cell, "–", "-1", 1))))
	}
	s.rows = slices.Collect(slices.Chunk(cells, len(s.head)))
	if found := matches(`× (\d+) machine`, page); found != nil {
		s.machines = must(strconv.Atoi(found[0]))
	}
	if found := matches(`tasks?, cycle time (\d+)`, page); found != nil {
		s.cycle = must(strconv.Atoi(found[0]))
	}
	boxes := regexp.MustCompile(`<rect x="(\d+)" y="-13" width="(\d+)"`).FindAllStringSubmatch(page, -1)
	taskAt := func(x string) int {
		return slices.IndexFunc(boxes, func(box []string) bool {
			return must(strconv.Atoi(x)) <= must(strconv.Atoi(box[1]))+must(strconv.Atoi(box[2]))
		})
	}
	arrow := regexp.MustCompile(`d="M(\d+) (?:0L|\S+ \S+ )(\d+)[^"]*" fill="none"`)
	for _, ends := range arrow.FindAllStringSubmatch(page, -1) {
		s.arrows = append(s.arrows, [2]int{taskAt(ends[1]), taskAt(ends[2])})
	}
	return s
}

func (s *student) cell(row int, column string) int { return s.rows[row][slices.Index(s.head, column)] }

func (s *student) remaining(path []int) (jobs []int) {
	for job := range s.rows {
		if !slices.Contains(path, job) {
			jobs = append(jobs, job)
		}
	}
	return jobs
}

func (s *student) children(path []int) (paths [][]int) {
	moves := s.remaining(path)
	if s.problem == "assembly" {
		moves = nil
		for worker, time := range s.rows[len(path)] {
			if time >= 0 {
				moves = append(moves, worker)
			}
		}
	}
	if s.problem == "stations" {
		moves, _, _ = s.nextTasks(path)
	}
	for _, move := range moves {
		paths = append(paths, append(slices.Clone(path), move))
	}
	return paths
}

func (s *student) name(path []int) string {
	var words []string
	for i, move := range path {
		if s.problem == "assembly" {
			words = append(words, s.names[i]+" → "+s.head[move])
		} else {
			words = append(words, s.names[move])
		}
	}
	return cmp.Or(strings.Join(words, ", "), "the root")
}

// bound is the objective itself for a complete node.
func (s *student) bound(path []int) int {
	return map[string]func([]int) int{
		"flowshop": s.flowshop, "setups": s.setups, "tardiness": s.tardiness, "multiproc": s.multiproc,
		"assembly": s.assembly, "makespan": s.makespan, "stations": s.stations,
	}[s.problem](path)
}

func (s *student) flowshop(path []int) (bound int) {
	free, placed := make([]int, len(s.head)), 0
	for _, job := range path {
		end := 0
		for k, time := range s.rows[job] {
			end = max(end, free[k]) + time
			free[k] = end
		}
		placed += end
	}
	for k, start := range free {
		jobs, total := s.remaining(path), placed
		slices.SortFunc(jobs, func(a, b int) int { return s.rows[a][k] - s.rows[b][k] })
		for _, job := range jobs {
			total += start + sum(s.rows[job][k:])
			start += s.rows[job][k]
		}
		bound = max(bound, total)
	}
	return bound
}

func (s *student) makespan(path []int) (bound int) {
	free := make([]int, len(s.head))
	for _, job := range path {
		end := 0
		for k, time := range s.rows[job] {
			end = max(end, free[k]) + time
			free[k] = end
		}
	}
	for k, total := range free {
		var before, after []int
		for _, job := range s.remaining(path) {
			total += s.rows[job][k]
			before, after = append(before, sum(s.rows[job][:k])), append(after, sum(s.rows[job][k+1:]))
		}
		if len(path) == 0 {
			total += least(before)
		}
		if len(after) > 0 {
			total += least(after)
		}
		bound = max(bound, total)
	}
	return bound
}

func (s *student) setups(path []int) (bound int) {
	cost := func(job, end int) int { return s.cell(job, "weight") * max(0, end-s.cell(job, "due")) }
	t, column := 0, "if first"
	for _, job := range path {
		t += s.cell(job, column) + s.cell(job, "processing")
		bound, column = bound+cost(job, t), "after "+s.names[job]
	}
	for _, job := range s.remaining(path) {
		bound += cost(job, t+least(s.rows[job][slices.Index(s.head, "if first"):])+s.cell(job, "processing"))
	}
	return bound
}

func (s *student) tardiness(path []int) (bound int) {
	a, b := 0, 0
	for _, job := range path {
		end := a + s.cell(job, "processing")
		bound += max(0, end-s.cell(job, "due"))
		a, b = min(end, b), max(end, b)
	}
	if bound >= s.incumbent {
		return bound
	}
	var times, dues []int
	for _, job := range s.remaining(path) {
		times, dues = append(times, s.cell(job, "processing")), append(dues, s.cell(job, "due"))
	}
	slices.Sort(times)
	slices.Sort(dues)
	for k, time := range times {
		first := sum(times[:k+1])
		bound += max(0, max(min(a+first, (a+b+first+1)/2), a+time)-dues[k])
	}
	return bound
}

func (s *student) multiproc(path []int) int {
	free := make([]int, s.machines)
	for _, task := range path {
		size := s.cell(task, "size")
		copy(free, slices.Repeat([]int{free[size-1] + s.cell(task, "processing")}, size))
		slices.Sort(free)
	}
	work := sum(free)
	for _, task := range s.remaining(path) {
		work += s.cell(task, "size") * s.cell(task, "processing")
	}
	return max((work+s.machines-1)/s.machines, slices.Max(free))
}

func (s *student) assembly(path []int) int {
	loads, times := make([]int, len(s.head)), make([]int, len(s.rows))
	for task, row := range s.rows {
		if times[task] = least(row); task < len(path) {
			times[task] = row[path[task]]
			loads[path[task]] += times[task]
		}
	}
	return max((sum(times)+len(loads)-1)/len(loads), slices.Max(times), slices.Max(loads))
}

// nextTasks also returns the stations so far, and the room in the last, which is 0 if it is full.
func (s *student) nextTasks(path []int) (tasks []int, stations, room int) {
	room = -1
	for _, task := range path {
		if s.rows[task][0] > room {
			stations, room = stations+1, s.cycle
		}
		room -= s.rows[task][0]
	}
	ready := slices.DeleteFunc(s.remaining(path), func(task int) bool {
		blocks := func(arrow [2]int) bool { return arrow[1] == task && !slices.Contains(path, arrow[0]) }
		return slices.ContainsFunc(s.arrows, blocks)
	})
	fitting := slices.DeleteFunc(slices.Clone(ready), func(task int) bool { return s.rows[task][0] > room })
	if len(fitting) == 0 {
		return ready, stations, 0
	}
	return fitting, stations, room
}

func (s *student) stations(path []int) int {
	_, stations, room := s.nextTasks(path)
	work := -room
	for _, task := range s.remaining(path) {
		work += s.rows[task][0]
	}
	return stations + (max(0, work)+s.cycle-1)/s.cycle
}

func (s *student) feasible(path []int) bool {
	if s.problem == "stations" {
		return true
	}
	var demands [][2]int
	for pair := range chains(s.arrows) {
		if max(pair[0], pair[1]) < len(path) && path[pair[0]] != path[pair[1]] {
			demands = append(demands, [2]int{path[pair[0]], path[pair[1]]})
		}
	}
	for pair := range chains(demands) {
		if pair[0] == pair[1] {
			return false
		}
	}
	return true
}

// chains are the pairs that one arrow or more lead between.
func chains(arrows [][2]int) map[[2]int]bool {
	pairs := map[[2]int]bool{}
	for todo := slices.Clone(arrows); len(todo) > 0; todo = todo[1:] {
		for _, next := range arrows {
			if !pairs[todo[0]] && next[0] == todo[0][1] {
				todo = append(todo, [2]int{todo[0][0], next[1]})
			}
		}
		pairs[todo[0]] = true
	}
	return pairs
}

func (s *student) bruteForce(path []int) int {
	best := math.MaxInt
	if len(path) < len(s.rows) {
		for _, child := range s.children(path) {
			best = min(best, s.bruteForce(child))
		}
	} else if s.feasible(path) {
		best = s.bound(path)
	}
	return best
}

// search returns each node with its bound and its fate, in the order made and in the key's words.
func (s *student) search(order Order) (written []string) {
	type node struct {
		path        []int
		bound, line int
	}
	s.incumbent = math.MaxInt
	open := []node{{bound: s.bound(nil)}}
	written = []string{"the root"}
	settle := func(n node, fate string, number int) {
		written[n.line] += fmt.Sprintf(" | "+fate+" | bound %d", number, n.bound)
	}
	for step := 1; len(open) > 0; step++ {
		slices.SortFunc(open, func(a, b node) int {
			if order == BestFirst && a.bound != b.bound {
				return a.bound - b.bound
			}
			return cmp.Or(len(b.path)-len(a.path), a.bound-b.bound, slices.Compare(a.path, b.path))
		})
		taken := open[0]
		open = open[1:]
		settle(taken, "Open; taken in step %d", step)
		if len(taken.path) == len(s.rows) {
			s.incumbent = taken.bound
			open = slices.DeleteFunc(open, func(n node) bool {
				if n.bound >= s.incumbent {
					settle(n, "Open; pruned in step %d", step)
				}
				return n.bound >= s.incumbent
			})
			continue
		}
		for _, path := range s.children(taken.path) {
			child := node{path, max(taken.bound, s.bound(path)), len(written)}
			switch written = append(written, s.name(path)); {
			case child.bound >= s.incumbent:
				settle(child, "Not below the incumbent %d: pruned", s.incumbent)
			case !s.feasible(path):
				written[child.line] += " | Infeasible: pruned | "
			default:
				open = append(open, child)
			}
		}
	}
	return written
}

func sum(values []int) (total int) {
	for _, value := range values {
		total += value
	}
	return total
}

// least ignores dashes.
func least(row []int) int {
	return slices.Min(slices.DeleteFunc(slices.Clone(row), func(value int) bool { return value < 0 }))
}
