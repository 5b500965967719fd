package recording

import (
	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/distribute/roster"
	"github.com/fathom/fathom/internal/format"
)

type settingsRecord struct {
	Threads  int    `json:"threads"`
	Strategy string `json:"strategy"`
	Depth    int    `json:"depth,omitempty"`
	Pool     int    `json:"pool,omitempty"`
	Speed    int    `json:"speed,omitempty"`
	Paused   bool   `json:"paused,omitempty"`
	TreeOnly bool   `json:"tree_only,omitempty"`
}

var strategies = named(engine.Strategies()...)

func encodeSettings(s engine.Settings) settingsRecord {
	return settingsRecord{s.Threads, string(s.Strategy), s.Depth, s.Pool, s.Speed, s.Paused, s.TreeOnly}
}

func (d *decoder) settings(s settingsRecord) engine.Settings {
	return engine.Settings{
		Threads:  within(d, "the number of threads", s.Threads, 1, engine.MaxThreads),
		Strategy: strategies.decode(d, s.Strategy), Depth: d.size(s.Depth), Pool: d.size(s.Pool),
		Speed: int(d.count(int64(s.Speed))), Paused: s.Paused, TreeOnly: s.TreeOnly,
	}
}

type phaseRecord struct {
	Kind      string `json:"kind"`
	Rule      int    `json:"rule"`
	Detail    string `json:"detail,omitempty"`
	Subsearch int    `json:"subsearch,omitempty"`
	Since     int64  `json:"since"`
}

var phaseKinds = enum[engine.PhaseKind]{
	engine.FirstSolutionPhase: "first-solution", engine.HeuristicPhase: "heuristic", engine.TreePhase: "tree",
	engine.RootBoundPhase: "root-bound", engine.SubsearchPhase: "subsearch",
}

func encodePhase(p engine.Phase) phaseRecord {
	return phaseRecord{phaseKinds[p.Kind], int(p.Rule), p.Detail, p.Subsearch, int64(p.Since)}
}

func (d *decoder) phase(p phaseRecord) engine.Phase {
	return engine.Phase{
		Kind: phaseKinds.decode(d, p.Kind), Rule: d.rule(p.Rule), Detail: format.Text(p.Detail),
		Subsearch: d.size(p.Subsearch), Since: d.time(p.Since),
	}
}

// A timesRecord is a thread's microseconds so far: by activity and then by use, in the orders below.
type timesRecord [len(activityOrder) + len(useOrder)]int64

var (
	activityOrder = [...]engine.Activity{
		engine.Waiting, engine.Preparing, engine.Generating, engine.Exploring, engine.Improving, engine.Helping,
	}
	useOrder = [...]engine.TimeUse{
		engine.Searching, engine.Heuristics, engine.Pricing, engine.WaitingForWork, engine.WaitingForLock,
	}
)

func encodeTimes(times engine.ActivityTimes, uses engine.TimeByUse) (record timesRecord) {
	for i, activity := range activityOrder {
		record[i] = times[activity].Microseconds()
	}
	for i, use := range useOrder {
		record[len(activityOrder)+i] = uses[use].Microseconds()
	}
	return record
}

func (d *decoder) times(record timesRecord) (times engine.ActivityTimes, uses engine.TimeByUse) {
	for i, activity := range activityOrder {
		times[activity] = d.microseconds(record[i])
	}
	for i, use := range useOrder {
		uses[use] = d.microseconds(record[len(activityOrder)+i])
	}
	return times, uses
}

// A sampleRecord is a point of the curves and of the threads' timelines.
type sampleRecord struct {
	Elapsed            int64         `json:"elapsed"`
	Objective          int64         `json:"objective"`
	Bound              int64         `json:"bound"`
	Nodes              int64         `json:"nodes"`
	TreeNodes          int64         `json:"tree_nodes"`
	Progress           float64       `json:"progress,omitempty"`
	SubsearchProgress  float64       `json:"subsearch_progress,omitempty"`
	SubsearchNodesLeft float64       `json:"subsearch_nodes_left,omitempty"`
	Threads            []timesRecord `json:"us"`
}

func encodeSample(s engine.Sample) sampleRecord {
	record := sampleRecord{
		Elapsed: int64(s.At), Objective: s.Objective, Bound: s.Bound, Nodes: s.Nodes, TreeNodes: s.TreeNodes,
		Progress: unit(s.Progress), SubsearchProgress: unit(s.SubsearchProgress),
		SubsearchNodesLeft: max(0, finite(s.SubsearchNodesLeft)),
	}
	for i, times := range s.Threads {
		record.Threads = append(record.Threads, encodeTimes(times, s.Uses[i]))
	}
	return record
}

func (d *decoder) sample(s *sampleRecord) engine.Sample {
	threads := within(d, "the number of threads", len(s.Threads), 0, engine.MaxThreads)
	sample := engine.Sample{
		At: d.time(s.Elapsed), Objective: d.objective(s.Objective),
		Bound: within(d, "the bound", s.Bound, 0, s.Objective), Nodes: d.count(s.Nodes),
		TreeNodes: d.count(s.TreeNodes), Progress: d.fraction(s.Progress),
		SubsearchProgress: d.fraction(s.SubsearchProgress), SubsearchNodesLeft: d.estimate(s.SubsearchNodesLeft),
		Threads: make([]engine.ActivityTimes, threads), Uses: make([]engine.TimeByUse, threads),
	}
	for i := range threads {
		sample.Threads[i], sample.Uses[i] = d.times(s.Threads[i])
	}
	return sample
}

type eventRecord struct {
	Number  int            `json:"number"`
	Elapsed int64          `json:"elapsed"`
	Kind    string         `json:"kind"`
	Value   int64          `json:"value,omitempty"`
	Text    string         `json:"text,omitempty"`
	Before  settingsRecord `json:"before,omitzero"`
	After   settingsRecord `json:"after,omitzero"`
	Phase   phaseRecord    `json:"phase,omitzero"`
}

var eventKinds = enum[engine.EventKind]{
	engine.NewBest: "incumbent", engine.SettingsChanged: "settings", engine.PoolFull: "pool-full",
	engine.MemoryFull: "memory-full", engine.RuleSwitched: "rule", engine.Ended: "end", engine.PhaseChanged: "phase",
	engine.BoundRaised: "bound", engine.Printed: "output",
}

func encodeEvent(e engine.Event) eventRecord {
	record := eventRecord{
		Number: e.Number, Elapsed: int64(e.At), Kind: eventKinds[e.Kind], Value: e.Value, Text: e.Text,
		Before: encodeSettings(e.Before), After: encodeSettings(e.After),
	}
	if e.Kind == engine.PhaseChanged {
		record.Phase = encodePhase(e.Phase)
	}
	return record
}

func (d *decoder) event(e *eventRecord) engine.Event {
	event := engine.Event{
		Number: d.size(e.Number), At: d.time(e.Elapsed), Kind: eventKinds.decode(d, e.Kind),
		Value: d.objective(e.Value), Text: format.Text(e.Text),
	}
	switch event.Kind {
	case engine.SettingsChanged:
		event.Before, event.After = d.settings(e.Before), d.settings(e.After)
	case engine.PhaseChanged:
		event.Phase = d.phase(e.Phase)
	}
	return event
}

// A roundsRecord is the latest rounds of work on the root's bound, with an entry in each list for each.
type roundsRecord struct {
	First   int64   `json:"first"` // the number of the first
	Elapsed []int64 `json:"elapsed"`
	Bounds  []int64 `json:"bounds"`
	Rules   []int   `json:"rules"`
}

func encodeRounds(rounds []engine.RootRound) roundsRecord {
	record := roundsRecord{First: int64(rounds[0].Number)}
	for _, round := range rounds {
		record.Elapsed, record.Bounds = append(record.Elapsed, int64(round.At)), append(record.Bounds, round.Bound)
		record.Rules = append(record.Rules, int(round.Rule))
	}
	return record
}

func (d *decoder) rounds(r *roundsRecord) (rounds []engine.RootRound) {
	if !d.lengths("rounds", len(r.Elapsed), len(r.Bounds), len(r.Rules)) {
		return nil
	}
	for i := range r.Elapsed {
		rounds = append(rounds, engine.RootRound{
			Number: int(d.count(r.First)) + i, At: d.time(r.Elapsed[i]), Bound: r.Bounds[i], Rule: d.rule(r.Rules[i]),
		})
	}
	return rounds
}

// A notesRecord is the warnings so far, and a coordinator's workers.
type notesRecord struct {
	Warnings []string      `json:"warnings,omitempty"` // on the dashboard
	Notes    []string      `json:"notes,omitempty"`    // in the result
	Cluster  *rosterRecord `json:"cluster,omitempty"`
}

// A rosterRecord omits the command with which a worker joins, since that may hold the token.
type rosterRecord struct {
	Machines []machineRecord `json:"machines,omitempty"`
	Waiting  int             `json:"waiting,omitempty"`
	Unshared string          `json:"unshared,omitempty"`
	Log      []logRecord     `json:"log,omitempty"`
	Skipped  int             `json:"skipped,omitempty"`
}

type machineRecord struct {
	Name    string  `json:"name"`
	Threads int     `json:"threads"`
	State   string  `json:"state"`
	Nodes   int64   `json:"nodes"`
	Rate    float64 `json:"rate"`
	Loans   int     `json:"loans"`
	Open    int     `json:"open"`
}

type logRecord struct {
	Text    string `json:"text"`
	Warning bool   `json:"warning,omitempty"`
}

var machineStates = enum[roster.State]{
	roster.Preparing: "preparing", roster.Waiting: "waiting", roster.Searching: "searching",
}

func encodeRoster(r *roster.Roster) *rosterRecord {
	if r == nil {
		return nil
	}
	record := &rosterRecord{
		Waiting: r.Waiting, Skipped: r.Skipped,
		Log: each(r.Events, func(e roster.Event) logRecord { return logRecord{e.Text, e.Warning} }),
		Machines: each(r.Machines, func(m roster.Machine) machineRecord {
			rate := max(0, finite(m.Rate))
			return machineRecord{m.Name, m.Threads, machineStates[m.State], m.Nodes, rate, m.Parts, m.Open}
		}),
	}
	if r.Unshared != nil {
		record.Unshared = r.Unshared.Rule
	}
	return record
}

func (d *decoder) roster(r *rosterRecord) *roster.Roster {
	if r == nil {
		return nil
	}
	decoded := &roster.Roster{
		Waiting: d.size(r.Waiting), Skipped: d.size(r.Skipped),
		Events: each(r.Log, func(e logRecord) roster.Event { return roster.Event{Text: e.Text, Warning: e.Warning} }),
		Machines: each(r.Machines, func(m machineRecord) roster.Machine {
			return roster.Machine{
				Name: m.Name, Threads: d.size(m.Threads), State: machineStates.decode(d, m.State),
				Nodes: d.count(m.Nodes), Rate: d.estimate(m.Rate), Parts: d.size(m.Loans), Open: d.size(m.Open),
			}
		}),
	}
	if r.Unshared != "" {
		decoded.Unshared = &roster.Unshared{Rule: format.Text(r.Unshared)}
	}
	return decoded
}
