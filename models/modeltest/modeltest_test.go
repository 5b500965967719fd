package modeltest_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/modeltest"
)

// A fault is planted in the model below, for the checks to find.
type fault string

const (
	none            fault = ""
	boundByOne      fault = "a bound is too high by one"
	deepBound       fault = "a bound is too high, only where the default rules run together"
	dominanceTie    fault = "equal jobs remove each other"
	dominanceBack   fault = "the longer job is kept"
	lostChild       fault = "a child is left out"
	wrongDrop       fault = "a node is dropped"
	workingByOne    fault = "a working is too low by one"
	workingMissing  fault = "a working is missing"
	wrongDominator  fault = "a working names the wrong dominator"
	workingIntrudes fault = "a working changes the search"
)

// A queue is a model with a walker: it orders jobs on one machine, for the least sum of their ends.
type queue struct {
	lengths []int64
	fault   fault
	rules   []engine.Rule
}

const ruleShortest, ruleSwap engine.RuleID = 0, 1

var queueProblem = &models.Problem{Name: "queue", Rules: []models.Rule{
	ruleShortest: {Name: "shortest", Kind: engine.Bound, Methods: models.BothMethods},
	ruleSwap:     {Name: "swap", Kind: engine.Dominance, Methods: models.BothMethods},
}}

func (queue) Problem() *models.Problem                 { return queueProblem }
func (queue) Labels() models.Labels                    { return models.Labels{} }
func (queue) Size() string                             { return "" }
func (queue) Machines() int                            { return 0 }
func (queue) Check(models.Schedule) (int64, error)     { return 0, nil }
func (queue) Schedule(engine.Solution) models.Schedule { return nil }
func (queue) Steps(engine.Solution) []string           { return nil }
func (queue) Prepare(*engine.Host)                     {}
func (queue) Describe(move engine.Move) string         { return fmt.Sprint("job ", move+1) }
func (queue) Explain([]engine.Move) models.Explanation { return models.Explanation{Step: "next"} }
func (queue) Pack(solution engine.Solution) []int32    { return solution.([]int32) }
func (queue) Unpack(packed []int32) engine.Solution    { return packed }
func (queue) Preset() models.Preset                    { return models.Preset{Strategy: engine.Donate} }
func (q queue) Rules() []engine.Rule                   { return q.rules }

func (q queue) NewModel(options models.Options) (models.Model, error) {
	rules, err := queueProblem.ChooseRules(options)
	q.rules = rules
	return q, err
}

func (q queue) Evaluate(solution engine.Solution) (int64, error) {
	return q.cost(solution.([]int32)), models.CheckOrder(solution.([]int32), len(q.lengths))
}

func (q queue) cost(order []int32) (sum int64) {
	var end int64
	for _, job := range order {
		end += q.lengths[job]
		sum += end
	}
	return sum
}

func (q queue) unplaced(order []int32) (jobs []int32) {
	for job := range int32(len(q.lengths)) {
		if !slices.Contains(order, job) {
			jobs = append(jobs, job)
		}
	}
	return jobs
}

func (q queue) bruteForce(path []engine.Move) int64 {
	rest := q.unplaced(models.Order(path))
	if len(rest) == 0 {
		return q.cost(models.Order(path))
	}
	best := engine.Infinity
	for _, job := range rest {
		best = min(best, q.bruteForce(append(slices.Clip(path), engine.Move(job))))
	}
	return best
}

func (q queue) NewWalker(host *engine.Host) engine.Walker { return &walker{queue: q, host: host} }

type walker struct {
	queue
	host *engine.Host
	path []engine.Move
}

func (w *walker) Down(move engine.Move) { w.path = append(w.path, move) }
func (w *walker) Up()                   { w.path = w.path[:len(w.path)-1] }

func (w *walker) Expand(node *engine.Node) {
	order := models.Order(w.path)
	rest := w.unplaced(order)
	switch {
	case len(rest) == 0:
		w.host.Offer(order, engine.NoRule)
	case w.fault == wrongDrop && w.isPoor(order) && w.rules[ruleShortest].Enabled:
		node.Drop(ruleShortest)
		node.ShowWorking(&engine.Working{Lines: []engine.WorkingLine{{Text: "no good"}}})
		return
	case w.fault == lostChild && w.isPoor(order):
		rest = rest[1:]
	}
	for _, job := range rest {
		if !w.cutBySwap(node, job) {
			w.add(node, append(slices.Clip(order), job))
		}
	}
}

// isPoor holds only off the way to every optimum, where a fault cannot change the result.
func (w *walker) isPoor(order []int32) bool {
	return len(order) > 0 && w.lengths[order[0]] > slices.Min(w.lengths)
}

// cutBySwap cuts a job that is shorter than the one before it.
func (w *walker) cutBySwap(node *engine.Node, job int32) bool {
	depth := len(w.path)
	if depth == 0 || !w.rules[ruleSwap].Enabled {
		return false
	}
	before, length := w.lengths[w.path[depth-1]], w.lengths[job]
	dominated := length < before
	switch w.fault {
	case dominanceTie:
		dominated = length <= before
	case dominanceBack:
		dominated = length > before
	}
	if !dominated {
		return false
	}
	dominator := append(slices.Clone(w.path[:depth-1]), engine.Move(job), w.path[depth-1])
	if w.fault == wrongDominator {
		slices.Reverse(dominator)
	}
	node.Cut(engine.Move(job), 0, ruleSwap)
	node.ShowChildWorking(engine.Move(job), &engine.Working{
		Lines: []engine.WorkingLine{{Text: "the other way round is better"}}, Dominator: dominator,
	})
	return true
}

// add bounds an order by running the rest shortest first, which is exact.
func (w *walker) add(node *engine.Node, order []int32) {
	move, bound, rule := engine.Move(order[len(order)-1]), w.cost(order), engine.NoRule
	if w.rules[ruleShortest].Enabled && (w.fault != workingIntrudes || !node.WantsWorking()) {
		rest := w.unplaced(order)
		slices.SortFunc(rest, func(a, b int32) int { return int(w.lengths[a] - w.lengths[b]) })
		bound, rule = w.cost(slices.Concat(order, rest)), ruleShortest
		if w.isPoor(order) && (w.fault == boundByOne || w.fault == deepBound && w.rules[ruleSwap].Enabled) {
			bound++
		}
	}
	node.Add(move, bound, rule)
	if w.fault == workingByOne {
		bound--
	}
	if w.fault != workingMissing || len(order) < 3 {
		line := engine.WorkingLine{Text: "the sum of the ends", Operation: engine.Plus, Value: bound}
		node.ShowChildWorking(move, &engine.Working{Lines: []engine.WorkingLine{line}})
	}
}

func drawQueue(planted fault) func(*rand.Rand) modeltest.Case {
	return func(random *rand.Rand) modeltest.Case {
		q := queue{fault: planted}
		for range 1 + random.IntN(5) {
			q.lengths = append(q.lengths, random.Int64N(6))
		}
		return modeltest.Case{Instance: q, BestCompletion: q.bruteForce, RequireWorkings: true}
	}
}

func TestASoundModelPasses(t *testing.T) { modeltest.Run(t, 60, drawQueue(none)) }

func TestEachFaultIsCaught(t *testing.T) {
	for planted, want := range map[fault][2]string{
		boundByOne:      {"bounds: ", "has the bound"},
		deepBound:       {"default trees: ", "has the bound"},
		dominanceTie:    {"any settings: ", "but the optimum is"},
		dominanceBack:   {"any settings: ", "but the optimum is"},
		lostChild:       {"bounds: ", "has no child as good"},
		wrongDrop:       {"bounds: ", "is pruned (rule shortest)"},
		workingByOne:    {"workings: ", "but the search used"},
		workingMissing:  {"workings: ", "has no working"},
		wrongDominator:  {"workings: ", "does not dominate"},
		workingIntrudes: {"workings: ", "nodes with workings"},
	} {
		err := modeltest.Check(30, drawQueue(planted))
		if err == nil || !strings.HasPrefix(err.Error(), want[0]) || !strings.Contains(err.Error(), want[1]) {
			t.Errorf("%s: got %v, want %q", planted, err, want)
		}
	}
}

func TestATreeThatLeavesSolutionsOutIsCaught(t *testing.T) {
	err := modeltest.Check(1, func(*rand.Rand) modeltest.Case {
		return modeltest.Case{Instance: models.Maximise("street", street{3, 4}), Optimum: new(int64(7))}
	})
	if err == nil || !strings.Contains(err.Error(), "the best value in the whole tree is 4, but the optimum is 7") {
		t.Error(err)
	}
}
