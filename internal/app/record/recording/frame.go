package recording

import (
	"slices"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format"
)

// A frameRecord is a snapshot, less the parts that have blocks of their own.
type frameRecord struct {
	Elapsed   int64          `json:"elapsed"`
	StoppedBy string         `json:"stopped_by,omitempty"`
	Settings  settingsRecord `json:"settings"`
	Objective int64          `json:"objective"`
	Bound     int64          `json:"bound"`
	BoundBy   string         `json:"bound_by,omitempty"`
	Reason    string         `json:"reason,omitempty"` // why the instance is infeasible

	Generated      int64 `json:"generated"`
	Open           int64 `json:"open"`
	Nodes          int64 `json:"nodes"`
	TreeNodes      int64 `json:"tree_nodes"`
	TreeGenerated  int64 `json:"tree_generated"`
	AuxiliaryNodes int64 `json:"auxiliary_nodes,omitempty"`
	OpenByDepth    []int `json:"open_by_depth,omitempty"`
	Picks          int   `json:"picks,omitempty"`

	// These have an entry for each of the run's rules.
	Enabled    []bool  `json:"enabled"`
	Pruned     []int64 `json:"pruned"`
	TreePruned []int64 `json:"tree_pruned"`
	RuleTimes  []int64 `json:"rule_us"`
	TreeTime   int64   `json:"tree_us"`

	Progress    float64  `json:"progress"`
	Outlook     string   `json:"outlook"`
	TimeLeft    [2]int64 `json:"time_left"`
	Memory      int64    `json:"memory"`
	MemoryLimit int64    `json:"memory_limit"`

	Phase       phaseRecord       `json:"phase"`
	Subsearches []subsearchRecord `json:"subsearches,omitempty"`
	Threads     []threadRecord    `json:"threads"`
	Pool        poolRecord        `json:"pool"`
	Moves       []moveRecord      `json:"moves,omitempty"`
}

type threadRecord struct {
	Activity  string       `json:"activity"`
	Use       string       `json:"use"`
	Phase     string       `json:"phase,omitempty"`
	Subsearch int          `json:"subsearch,omitempty"`
	Times     timesRecord  `json:"us"`
	Nodes     int64        `json:"nodes"`
	Path      []int        `json:"path,omitempty"`
	Open      []nodeRecord `json:"open,omitempty"`
	Queued    [][]int      `json:"queued,omitempty"`
}

type nodeRecord struct {
	Bound int64 `json:"bound"`
	Path  []int `json:"path"`
}

type poolRecord struct {
	Size     int   `json:"size"`
	Capacity int   `json:"capacity"`
	Depth    int   `json:"depth"`
	ByDepth  []int `json:"by_depth,omitempty"`
	// BoundSteps are the sampled bounds in increasing order, each less the one before.
	BoundSteps []int64      `json:"bound_steps,omitempty"`
	Best       []nodeRecord `json:"best,omitempty"`
}

type subsearchRecord struct {
	Number   int          `json:"number"`
	Rule     int          `json:"rule"`
	Order    string       `json:"order"`
	Height   int          `json:"height,omitempty"`
	Scope    string       `json:"scope,omitempty"`
	Reason   string       `json:"reason,omitempty"`
	Target   int64        `json:"target"`
	Progress float64      `json:"progress"`
	Partial  bool         `json:"partial,omitempty"`
	InNode   bool         `json:"in_node,omitempty"`
	Threads  int          `json:"threads"`
	Elapsed  int64        `json:"elapsed"`
	Nodes    int64        `json:"nodes"`
	Open     int64        `json:"open"`
	Depth    int          `json:"depth"`
	Listed   []nodeRecord `json:"listed,omitempty"`
	Path     []int        `json:"path,omitempty"`
	Forecast []int64      `json:"forecast,omitempty"`
	Levels   [][3]int64   `json:"levels,omitempty"` // expanded, pruned by a bound, dominated
	Pruned   []int64      `json:"pruned"`
}

var (
	stopReasons = named("", engine.Finished, engine.TimeLimit, engine.NodeLimit, engine.GapLimit,
		engine.Interrupted, engine.Failed)
	searchOrders = named("", engine.DepthFirst, engine.BestFirst, engine.BreadthFirst)
	outlooks     = enum[engine.Outlook]{
		engine.TooEarly: "too-early", engine.Estimated: "estimated", engine.Hopeless: "hopeless",
		engine.OpenEnded: "open-ended",
	}
	activities = enum[engine.Activity]{
		engine.Waiting: "waiting", engine.Preparing: "preparing", engine.Generating: "generating",
		engine.Exploring: "exploring", engine.Improving: "improving", engine.Helping: "helping",
	}
	timeUses = enum[engine.TimeUse]{
		engine.Searching: "searching", engine.Heuristics: "heuristics", engine.Pricing: "pricing",
		engine.WaitingForWork: "waiting-for-work", engine.WaitingForLock: "waiting-for-lock",
	}
)

// At full speed a list of nodes is cut short after this many moves, which all threads share.
const maxListedMoves = 1500

func encodeFrame(m *Moment, moves *moveTable) *frameRecord {
	s, budget := m.Snapshot, maxListedMoves
	if s.Settings.Paused || s.Settings.Speed != engine.FullSpeed {
		budget *= 20
	}
	f := &frameRecord{
		Elapsed: int64(s.Elapsed), StoppedBy: string(s.StoppedBy), Settings: encodeSettings(s.Settings),
		Objective: s.Objective, Bound: s.Bound, BoundBy: s.BoundBy,
		Generated: s.Made, Open: s.Open, Nodes: s.Nodes, TreeNodes: s.TreeNodes, TreeGenerated: s.TreeMade,
		AuxiliaryNodes: s.AuxiliaryNodes, OpenByDepth: s.OpenByDepth, Picks: m.Picks,
		TreeTime: s.TreeTime.Microseconds(), Progress: unit(s.Progress), Outlook: outlooks[s.TimeLeft.Outlook],
		TimeLeft: [2]int64{min(int64(s.TimeLeft.Low), maxTime), min(int64(s.TimeLeft.High), maxTime)},
		Memory:   s.Memory, MemoryLimit: s.MemoryLimit, Phase: encodePhase(s.Phase),
		Pool: encodePool(s.Pool),
	}
	for _, rule := range s.Rules {
		f.Enabled, f.RuleTimes = append(f.Enabled, rule.Enabled), append(f.RuleTimes, rule.Time.Microseconds())
		f.Pruned, f.TreePruned = append(f.Pruned, rule.Pruned), append(f.TreePruned, rule.TreePruned)
	}
	for _, sub := range s.Subsearches {
		f.Subsearches = append(f.Subsearches, encodeSubsearch(sub, moves, budget))
	}
	for _, t := range s.Threads {
		f.Threads = append(f.Threads, threadRecord{
			Activity: activities[t.Activity], Use: timeUses[t.Use], Phase: t.Phase, Subsearch: t.Subsearch,
			Times: encodeTimes(t.Times, t.Uses), Nodes: t.Nodes, Path: moves.path(t.Path),
			Open: encodeNodes(t.Open, moves, budget/len(s.Threads)), Queued: each(t.Queued, moves.path),
		})
	}
	if m.Tree != nil && m.Tree.Whole { // the Tree view says where each open node waits
		budget = maxDepth
	}
	f.Pool.Best = encodeNodes(m.Pool, moves, budget)
	f.Moves = moves.moves
	return f
}

func encodeNodes(nodes []engine.PoolEntry, moves *moveTable, budget int) (records []nodeRecord) {
	for _, node := range nodes {
		records = append(records, nodeRecord{node.Bound, moves.path(node.Path)})
		if budget -= len(node.Path); budget <= 0 {
			break
		}
	}
	return records
}

func encodePool(pool engine.PoolState) poolRecord {
	steps := slices.Clone(pool.Bounds)
	slices.Sort(steps)
	for i := len(steps) - 1; i > 0; i-- {
		steps[i] -= steps[i-1]
	}
	return poolRecord{
		Size: pool.Size, Capacity: pool.Capacity, Depth: pool.Depth, ByDepth: pool.ByDepth, BoundSteps: steps,
	}
}

func encodeSubsearch(s engine.SubsearchState, moves *moveTable, budget int) subsearchRecord {
	level := func(l engine.LevelCount) [3]int64 { return [3]int64{l.Expanded, l.PrunedByBound, l.Dominated} }
	return subsearchRecord{
		Number: s.Number, Rule: int(s.Rule), Order: string(s.Order), Height: s.Height, Scope: s.Scope,
		Reason: s.Reason, Target: s.Target, Progress: unit(s.Progress), Partial: s.Partial, InNode: s.InNode,
		Threads: s.Threads, Elapsed: int64(s.Elapsed), Nodes: s.Nodes, Open: max(0, s.Open), Depth: s.Depth,
		Listed: encodeNodes(s.OpenNodes, moves, budget), Path: moves.path(s.Path),
		Forecast: each(s.Forecast, func(nodes int64) int64 { return max(0, min(nodes, maxCount)) }),
		Levels:   each(s.Levels, level), Pruned: s.Pruned,
	}
}

// snapshot decodes a frame of a run with the given rules.
func (d *decoder) snapshot(f *frameRecord, rules []engine.Rule) *engine.Snapshot {
	s := &engine.Snapshot{
		Elapsed: d.time(f.Elapsed), StoppedBy: stopReasons.decode(d, f.StoppedBy), Settings: d.settings(f.Settings),
		Objective: d.objective(f.Objective), Bound: within(d, "the bound", f.Bound, 0, f.Objective),
		BoundBy: format.Text(f.BoundBy),
		Made:    d.count(f.Generated), Open: d.count(f.Open), Nodes: d.count(f.Nodes),
		TreeNodes: d.count(f.TreeNodes), TreeMade: d.count(f.TreeGenerated),
		AuxiliaryNodes: d.count(f.AuxiliaryNodes), OpenByDepth: each(f.OpenByDepth, d.size),
		TreeTime: d.microseconds(f.TreeTime), Progress: d.fraction(f.Progress),
		TimeLeft: engine.TimeLeft{
			Outlook: outlooks.decode(d, f.Outlook), Low: d.time(f.TimeLeft[0]), High: d.time(f.TimeLeft[1]),
		},
		Memory: d.count(f.Memory), MemoryLimit: within(d, "the memory cap", f.MemoryLimit, 1, engine.Infinity),
		Phase: d.phase(f.Phase), Subsearches: each(f.Subsearches, d.subsearch), Pool: d.pool(f.Pool),
	}
	d.require(s.StoppedBy != engine.Finished || s.Bound == s.Objective, "a finished search has a gap")
	if d.lengths("threads", s.Settings.Threads, len(f.Threads)) {
		s.Threads = each(f.Threads, d.thread)
	}
	if !d.lengths("rules", len(rules), len(f.Enabled), len(f.Pruned), len(f.TreePruned), len(f.RuleTimes)) {
		return s
	}
	for i, rule := range rules {
		rule.Enabled = f.Enabled[i]
		s.Rules = append(s.Rules, engine.RuleCount{
			Rule: rule, Pruned: d.count(f.Pruned[i]), TreePruned: d.count(f.TreePruned[i]),
			Time: d.microseconds(f.RuleTimes[i]),
		})
	}
	return s
}

func (d *decoder) microseconds(count int64) time.Duration {
	return time.Duration(within(d, "a time", count, 0, engine.Infinity/1000)) * time.Microsecond
}

func (d *decoder) thread(t threadRecord) engine.ThreadState {
	state := engine.ThreadState{
		Activity: activities.decode(d, t.Activity), Use: timeUses.decode(d, t.Use), Phase: format.Text(t.Phase),
		Subsearch: d.size(t.Subsearch), Nodes: d.count(t.Nodes), Path: d.path(t.Path),
		Open: each(t.Open, d.node), Queued: each(t.Queued, d.path),
	}
	state.Times, state.Uses = d.times(t.Times)
	return state
}

func (d *decoder) node(n nodeRecord) engine.PoolEntry {
	return engine.PoolEntry{Bound: d.objective(n.Bound), Path: d.path(n.Path)}
}

func (d *decoder) pool(p poolRecord) engine.PoolState {
	var bound int64
	return engine.PoolState{
		Size: d.size(p.Size), Capacity: d.size(p.Capacity), Depth: d.size(p.Depth), ByDepth: each(p.ByDepth, d.size),
		Bounds: each(p.BoundSteps, func(step int64) int64 {
			bound += within(d, "a step between bounds", step, 0, engine.Infinity-bound)
			return bound
		}),
	}
}

func (d *decoder) subsearch(s subsearchRecord) engine.SubsearchState {
	d.lengths("rules", d.rules+1, len(s.Pruned))
	return engine.SubsearchState{
		SubsearchInfo: engine.SubsearchInfo{
			Rule: d.rule(s.Rule), Order: searchOrders.decode(d, s.Order),
			Height: within(d, "a height", s.Height, 0, maxDepth),
			Scope:  format.Text(s.Scope), Reason: format.Text(s.Reason),
		},
		SubsearchReport: engine.SubsearchReport{
			Target: s.Target, Progress: d.fraction(s.Progress), Open: d.count(s.Open), Partial: s.Partial,
			OpenNodes: each(s.Listed, d.node), Path: d.path(s.Path), Forecast: each(s.Forecast, d.count),
		},
		Number: d.size(s.Number), Threads: within(d, "a number of threads", s.Threads, 0, engine.MaxThreads),
		InNode: s.InNode, Elapsed: d.time(s.Elapsed), Nodes: d.count(s.Nodes),
		Depth: within(d, "a depth", s.Depth, 0, maxDepth), Pruned: each(s.Pruned, d.count),
		Levels: each(s.Levels, func(l [3]int64) engine.LevelCount {
			return engine.LevelCount{Expanded: d.count(l[0]), PrunedByBound: d.count(l[1]), Dominated: d.count(l[2])}
		}),
	}
}
