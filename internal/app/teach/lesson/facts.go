package lesson

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/app/teach/predict"
	"github.com/fathom/fathom/internal/app/tree/treelog"
	"github.com/fathom/fathom/models"
)

// Memory is what a lesson carries from page to page. A copy shares nothing that changes.
type Memory struct {
	Guess   *report.Baseline // the student's order, or nil
	Score   predict.Score
	earlier map[string]*Facts
}

// Leaving returns the memory with the last facts of a search, for later pages to refer to.
func (m Memory) Leaving(search *Search, last *Facts) Memory {
	earlier := map[string]*Facts{search.Name: last}
	maps.Copy(earlier, m.earlier)
	m.earlier = earlier
	return m
}

// Facts are what a page may refer to.
type Facts struct {
	*predict.Moment
	Memory
	node treelog.ID
}

// open counts the open nodes. Where it can, it omits those that will be pruned as soon as the search
// reaches them.
func (f *Facts) open() int64 {
	if f.Tree.Whole {
		return int64(len(f.Open()))
	}
	return f.Now.Open
}

// rounds is how long the search took, if a thread visits a node a round and only what an earlier
// round generated.
func (f *Facts) rounds() (rounds int) {
	visited := slices.DeleteFunc(slices.Clone(f.Tree.Nodes), func(n treelog.Node) bool { return n.Turn == 0 })
	slices.SortFunc(visited, func(a, b treelog.Node) int { return a.Turn - b.Turn })
	began, busy := 0, map[int]bool{} // the current round's first turn, and its threads
	for _, node := range visited {
		if rounds == 0 || busy[node.Thread] || f.Tree.Nodes[node.Parent].Turn >= began {
			rounds, began = rounds+1, node.Turn
			clear(busy)
		}
		busy[node.Thread] = true
	}
	return rounds
}

type schedule models.Schedule

func (f *Facts) schedule() schedule { return schedule(f.Run.Model.Schedule(f.Now.Best)) }

func (s schedule) endOf(job int) (end int64) {
	for _, row := range s {
		if row.Job == job+1 {
			end = max(end, row.End)
		}
	}
	return end
}

// order lists the incumbent's jobs, or the steps of one that is no schedule.
func (f *Facts) order(s schedule) string {
	if stepwise, ok := f.Run.Model.(models.Stepwise); ok {
		return strings.Join(stepwise.Steps(f.Now.Best), ", ")
	}
	var names []string
	for _, job := range models.Schedule(s).StartOrder() {
		names = append(names, f.Run.Instance.Labels().Job(int(job)))
	}
	return strings.Join(names, ", ")
}

// ends writes the sum of the jobs' ends.
func (f *Facts) ends() string {
	var ends []string
	s := f.schedule()
	for _, job := range models.Schedule(s).StartOrder() {
		ends = append(ends, f.Run.Instance.Labels().Time.Show(s.endOf(int(job))))
	}
	return strings.Join(ends, " + ")
}

// find returns the node that a page names: by a word, or by its path.
func (f *Facts) find(name string) (treelog.ID, error) {
	if strings.EqualFold(name, "best") {
		if id, err := f.follow(name); err == nil { // a job of that name
			return id, nil
		}
	}
	latest := f.Tree.Latest
	switch word := strings.ToLower(name); word {
	case "", "latest":
		return latest, nil
	case "root":
		return 0, nil
	case "best":
		if id := slices.IndexFunc(f.Tree.Nodes, func(n treelog.Node) bool {
			return n.Found == f.Now.Objective && f.Now.Best != nil
		}); id >= 0 {
			return treelog.ID(id), nil
		}
		return latest, errors.New("no node has given the incumbent")
	case "kept", "pruned":
		for _, id := range append(f.Tree.Children(latest), latest) {
			fate := f.Tree.Nodes[id].Fate(f.Now)
			if word == "kept" && fate == treelog.Waiting || word == "pruned" && fate.Pruned() {
				return id, nil
			}
		}
		return latest, fmt.Errorf("the latest node, %s, has %s no child", f.Name(latest), word)
	}
	return f.follow(name)
}

// follow returns the node at the end of a path, whose moves have commas between them.
func (f *Facts) follow(name string) (treelog.ID, error) {
	id := treelog.ID(0)
	for rest := strings.Trim(name, `"`); rest != ""; {
		children := f.Tree.Children(id)
		next := slices.IndexFunc(children, func(child treelog.ID) bool {
			after, found := strings.CutPrefix(rest+",", f.Run.Model.Describe(f.Tree.Nodes[child].Move)+",")
			if found {
				rest = strings.TrimSpace(strings.TrimSuffix(after, ","))
			}
			return found
		})
		if next < 0 {
			return id, fmt.Errorf("the tree has no node %q at this point", name)
		}
		id = children[next]
	}
	return id, nil
}
