// Package conformance is the test suite that every model must pass: tiny random
// instances, solved in every way that a user can ask for, against brute force.
package conformance

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/models"
)

// A Case is a tiny instance, best full of ties and zeros, with its brute force.
type Case struct {
	Instance models.Instance
	Data     models.Instance // what a failure prints, if Instance is a wrapper
	// BestCompletion returns the least objective of the schedules that agree with
	// a path of moves, or engine.Infinity. It shares no code with the model.
	BestCompletion func(path []engine.Move) int64
}

// Run puts a model through the suite, with that many cases for each part. The
// cases are the same on every run.
func Run(t *testing.T, cases int, draw func(random *rand.Rand) Case) {
	for number, part := range []struct {
		name  string
		check func(*suite, Case)
	}{
		{"any settings", (*suite).anySettings},
		{"each rule alone", (*suite).eachRuleAlone},
		{"bounds", (*suite).bounds},
		{"early stops", (*suite).earlyStop},
		{"explanations", (*suite).explanations},
		{"live switches", (*suite).liveSwitches},
		{"one thread repeats", (*suite).repeats},
		{"resumes", (*suite).resumes},
	} {
		t.Run(part.name, func(t *testing.T) {
			s := &suite{t: t, pruned: map[string]int64{}}
			for s.number = 0; s.number < Cases(cases) && !t.Failed(); s.number++ {
				s.random = rand.New(rand.NewPCG(uint64(number), uint64(s.number)))
				part.check(s, draw(s.random))
			}
			for name, count := range s.pruned {
				if count == 0 && !t.Failed() && !testing.Short() {
					t.Errorf("the rule %s never cut a node, so the cases do not test it", name)
				}
			}
		})
	}
}

// Cases cuts a number of cases down for a short run, such as under the race detector.
func Cases(count int) int {
	if testing.Short() {
		return (count + 7) / 8
	}
	return count
}

// Solve runs a model to its end, on one thread and by its own strategy unless the
// config says otherwise.
func Solve(t testing.TB, instance models.Instance, options models.Options, config engine.Config) *engine.Snapshot {
	t.Helper()
	model, err := instance.NewModel(options)
	if err != nil {
		t.Fatal(err)
	}
	config.Settings.Threads = max(1, config.Settings.Threads)
	config.Settings.Strategy = cmp.Or(config.Settings.Strategy, model.Preset().Strategy)
	last, err := engine.Solve(model, config)
	if err != nil {
		t.Fatal(err)
	}
	return last
}

type suite struct {
	t      *testing.T
	number int
	random *rand.Rand
	pruned map[string]int64 // by each rule that has run alone
}

// A trial is one way to solve one case.
type trial struct {
	Case
	options models.Options
	config  engine.Config
	wrap    func(models.Model) engine.Model
}

func (s *suite) failf(tr trial, message string, args ...any) {
	var data strings.Builder
	_ = instances.WriteJSON(&data, cmp.Or(tr.Data, tr.Instance))
	s.t.Errorf("case %d: %s\noptions %+v\nsettings %+v, limits %+v, memory %d\n%s",
		s.number, fmt.Sprintf(message, args...), tr.options, tr.config.Settings, tr.config.Limits, tr.config.Memory, data.String())
}

// newTrial takes the strategies and methods in turn, and the rest at random.
func (s *suite) newTrial(c Case) trial {
	strategies := engine.Strategies()
	tr := trial{Case: c, options: models.Options{Method: models.Tuned, Seed: s.random.Uint64()}}
	if s.number/len(strategies)%2 == 1 {
		tr.options.Method = models.Paper
	}
	tr.options.Pricing = []models.Pricing{models.Strict, models.Hybrid}[tr.options.Seed%2]
	tr.config.Settings = engine.Settings{
		Threads:  1 + s.random.IntN(8),
		Strategy: strategies[s.number%len(strategies)],
		Depth:    s.random.IntN(5),
		Pool:     []int{engine.Auto, 1, 3, 50}[s.random.IntN(4)],
	}
	tr.config.Memory = []int64{0, 0, 0, 1 << 10, 1 << 20}[s.random.IntN(5)]
	return tr
}

func (tr *trial) useOnly(wanted func(models.Rule) bool) {
	for _, rule := range tr.Instance.Problem().Rules {
		if wanted(rule) {
			tr.options.Enable = append(tr.options.Enable, rule.Name)
		} else {
			tr.options.Disable = append(tr.options.Disable, rule.Name)
		}
	}
}

// solve also checks what must hold of any result.
func (s *suite) solve(tr trial) *engine.Snapshot {
	model, err := tr.Instance.NewModel(tr.options)
	if err != nil {
		s.t.Fatal(err)
	}
	searched := engine.Model(model)
	if tr.wrap != nil {
		searched = tr.wrap(model)
	}
	last, err := engine.Solve(searched, tr.config)
	if err != nil {
		s.failf(tr, "%v", err)
		s.t.FailNow()
	}
	accounted := last.Open + last.Nodes
	for _, rule := range last.Rules {
		if accounted += rule.Pruned; rule.Pruned > 0 && !rule.Enabled {
			s.failf(tr, "the disabled rule %s pruned %d nodes", rule.Name, rule.Pruned)
		}
	}
	if accounted != last.Made {
		s.failf(tr, "%d nodes were made, and %d are accounted for", last.Made, accounted)
	}
	if last.Best != nil && tr.wrap == nil {
		if objective, err := tr.Instance.Check(model.Schedule(last.Best)); err != nil || objective != last.Objective {
			s.failf(tr, "the schedule of objective %d checks as %d, %v", last.Objective, objective, err)
		}
	}
	return last
}

func (s *suite) prove(tr trial) *engine.Snapshot {
	last, optimum := s.solve(tr), tr.BestCompletion(nil)
	if last.Objective != optimum || last.Bound != optimum || last.StoppedBy != engine.Finished {
		s.failf(tr, "%s with %d..%d, but the optimum is %d", last.StoppedBy, last.Bound, last.Objective, optimum)
	}
	return last
}

func (s *suite) anySettings(c Case) {
	s.prove(s.newTrial(c))
	for range 3 {
		tr := s.newTrial(c)
		tr.useOnly(func(models.Rule) bool { return s.random.IntN(2) == 0 })
		s.prove(tr)
	}
}

func (s *suite) eachRuleAlone(c Case) {
	for i, alone := range c.Instance.Problem().Rules {
		tr := s.newTrial(c)
		tr.useOnly(func(rule models.Rule) bool { return rule.Name == alone.Name })
		if last := s.prove(tr); alone.Kind != engine.Heuristic {
			s.pruned[alone.Name] += last.Rules[i].Pruned
		}
	}
}

// blinkered hides how good a solution is, so that the search goes on to bound
// nodes that the true optimum would cut off.
type blinkered struct {
	engine.Model
	ceiling int64
}

func (b blinkered) Evaluate(solution engine.Solution) (int64, error) {
	objective, err := b.Model.Evaluate(solution)
	return max(objective, b.ceiling), err
}

// bounds holds every bound to the best completion of its node, alone and together.
// A model may assume that only schedules under the cutoff count.
func (s *suite) bounds(c Case) {
	ceiling := c.BestCompletion(nil)
	if ceiling != engine.Infinity {
		ceiling += 1 + s.random.Int64N(2*ceiling+10)
	}
	rules := slices.DeleteFunc(slices.Clone(c.Instance.Problem().Rules), func(r models.Rule) bool { return r.Kind != engine.Bound })
	for alone := range len(rules) + 1 {
		tr := s.newTrial(c)
		tr.useOnly(func(r models.Rule) bool {
			return r.Kind == engine.Bound && (alone == len(rules) || r.Name == rules[alone].Name)
		})
		tr.wrap = func(model models.Model) engine.Model { return blinkered{model, ceiling} }
		var once sync.Once
		hold := func(path []engine.Move, bound int64) {
			if best := c.BestCompletion(path); min(bound, ceiling) > best {
				once.Do(func() { s.failf(tr, "the path %v has the bound %d, and a completion of %d", path, bound, best) })
			}
		}
		tr.config.Observe = func(e engine.Expansion) int {
			if hold(e.Path, e.Bound); e.Dropped {
				hold(e.Path, ceiling)
			}
			for _, child := range e.Children {
				hold(append(slices.Clip(e.Path), child.Move), child.Bound)
			}
			return 0
		}
		tr.config.Limits.Nodes = 2000
		s.solve(tr)
	}
}

func (s *suite) earlyStop(c Case) {
	tr := s.newTrial(c)
	tr.useOnly(func(rule models.Rule) bool { return s.random.IntN(3) > 0 && rule.Kind != engine.Heuristic })
	tr.config.Limits = []engine.Limits{{Nodes: 1 + s.random.Int64N(30)}, {Gap: 0.3}, {Time: 1}}[s.random.IntN(3)]
	if last, optimum := s.solve(tr), c.BestCompletion(nil); last.Bound > optimum || last.Objective < optimum {
		s.failf(tr, "stopped at %d..%d, but the optimum is %d", last.Bound, last.Objective, optimum)
	}
}

// explanations holds the bounds that a teacher is shown to the best completion too.
func (s *suite) explanations(c Case) {
	tr := s.newTrial(c)
	tr.useOnly(func(rule models.Rule) bool { return rule.Kind == engine.Bound && s.random.IntN(2) == 0 })
	var model models.Model
	tr.wrap = func(m models.Model) engine.Model { model = m; return m }
	tr.config.Settings.Threads, tr.config.Limits.Nodes = 1, 6
	tr.config.Observe = func(e engine.Expansion) int {
		for _, child := range e.Children {
			path := append(slices.Clip(e.Path), child.Move)
			explanation, best := model.Explain(path), c.BestCompletion(path)
			if explanation.Step == "" || slices.ContainsFunc(explanation.Bounds, func(b models.BoundValue) bool { return b.Value > best }) {
				s.failf(tr, "the path %v has a completion of %d, and is explained as %+v", path, best, explanation)
			}
		}
		return 0
	}
	s.solve(tr)
}

// liveSwitches flips the rules that allow it, at every node.
func (s *suite) liveSwitches(c Case) {
	tr := s.newTrial(c)
	tr.useOnly(func(rule models.Rule) bool { return rule.Kind != engine.Heuristic && s.random.IntN(2) == 0 })
	model, _ := c.Instance.NewModel(tr.options)
	var search atomic.Pointer[engine.Search]
	var flips atomic.Int64
	tr.config.Observe = func(engine.Expansion) int {
		if flip, rules := flips.Add(1), int64(len(model.Rules())); search.Load() != nil {
			search.Load().Switch(engine.RuleID(flip%rules), flip/rules%2 == 0)
		}
		return 0
	}
	started, _ := engine.Start(model, tr.config)
	search.Store(started)
	if last, err := started.Wait(); err != nil || last.Objective != c.BestCompletion(nil) {
		s.failf(tr, "%d, %v", last.Objective, err)
	}
}

func (s *suite) repeats(c Case) {
	tr := s.newTrial(c)
	tr.config.Settings.Threads = 1
	first, second := s.solve(tr), s.solve(tr)
	if first.Made != second.Made || first.Nodes != second.Nodes || fmt.Sprint(first.Best) != fmt.Sprint(second.Best) {
		s.failf(tr, "one run gave %v in %d nodes, and the next %v in %d", first.Best, first.Nodes, second.Best, second.Nodes)
	}
}

// resumes hands a search from one model to the next, each time under other settings.
// Every other frontier is copied in mid-flight, as a periodic checkpoint is.
func (s *suite) resumes(c Case) {
	tr, optimum := s.newTrial(c), c.BestCompletion(nil)
	if s.random.IntN(4) > 0 {
		tr.useOnly(func(rule models.Rule) bool { return s.random.IntN(2) == 0 && rule.Kind != engine.Heuristic })
	}
	var packed []int32
	for stage, before := 0, (&engine.Snapshot{Objective: engine.Infinity}); stage < 4; stage++ {
		resume := tr.config.Resume
		tr.config, tr.options.Seed = s.newTrial(c).config, s.random.Uint64()
		tr.config.Settings.Strategy = engine.Strategies()[s.random.IntN(len(engine.Strategies()))]
		model, _ := c.Instance.NewModel(tr.options)
		if tr.config.Resume = resume; packed != nil {
			resume.Best = model.Unpack(packed)
		}
		if stage < 3 {
			tr.config.Limits = []engine.Limits{{Nodes: 1 + s.random.Int64N(5)}, {Nodes: 1 + s.random.Int64N(40)}, {Time: 1}}[s.random.IntN(3)]
		}
		expanded := make(chan struct{}, 1)
		tr.config.Observe = func(engine.Expansion) int {
			select {
			case expanded <- struct{}{}:
			default:
			}
			return 0
		}
		search, err := engine.Start(model, tr.config)
		if err != nil {
			s.t.Fatal(err)
		}
		if first := search.Snapshot(); first.Objective > before.Objective || first.Bound < before.Bound {
			s.failf(tr, "stopped at %d..%d, and went on from %d..%d", before.Bound, before.Objective, first.Bound, first.Objective)
		}
		if s.random.IntN(2) == 0 {
			<-search.Done()
		}
		select {
		case <-expanded:
		case <-search.Done():
		}
		before = search.Snapshot()
		if tr.config.Resume = search.Frontier(); tr.config.Resume != nil && tr.config.Resume.Best != nil {
			packed = model.Pack(tr.config.Resume.Best)
		}
		last, err := search.Wait()
		if err != nil || last.Bound > optimum || last.Objective < optimum || stage == 3 && last.Bound != last.Objective {
			s.failf(tr, "stage %d ended at %d..%d, but the optimum is %d (%v)", stage, last.Bound, last.Objective, optimum, err)
			return
		}
	}
}
