package recording

import (
	"math"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/models"
)

// A Setup is what is known of a run when it begins. From a file, its Instance and Model describe the run,
// and cannot search.
type Setup struct {
	Instance models.Instance
	Model    models.Model
	Options  models.Options
	Preset   models.Preset
	Settings engine.Settings // the first
	Limits   engine.Limits
	Baseline *report.Baseline // or nil
	Answers  string           // the flags that record the user's answers to questions about the file
	Version  string           // of a model that the user edits between runs
	Started  time.Time

	Resumed     bool // from a checkpoint
	Coordinates bool // other machines may join
	Swept       bool // it is one cell of a sweep
}

type runRecord struct {
	Instance    int             `json:"instance"` // the owner of its blocks
	Release     string          `json:"fathom"`
	Started     time.Time       `json:"started"`
	Rules       []ruleRecord    `json:"rules"` // the model's, and last the engine's own
	Stepwise    bool            `json:"stepwise,omitempty"`
	Options     optionsRecord   `json:"options"`
	Kernel      string          `json:"kernel"`
	Preset      presetRecord    `json:"preset"`
	Settings    settingsRecord  `json:"settings"`
	TimeLimit   int64           `json:"time_limit,omitempty"`
	NodeLimit   int64           `json:"node_limit,omitempty"`
	GapLimit    float64         `json:"gap_limit,omitempty"`
	Baseline    *baselineRecord `json:"start,omitempty"`
	Answers     string          `json:"answers,omitempty"`
	Version     string          `json:"model_version,omitempty"`
	Resumed     bool            `json:"resumed,omitempty"`
	Coordinates bool            `json:"coordinates,omitempty"`
	Swept       bool            `json:"swept,omitempty"`
}

type optionsRecord struct {
	Method        string   `json:"method"`
	Enable        []string `json:"enable,omitempty"`
	Disable       []string `json:"disable,omitempty"`
	Seed          uint64   `json:"seed,omitempty"`
	Pricing       string   `json:"pricing,omitempty"`
	HeuristicOnly bool     `json:"heuristic_only,omitempty"`
}

// A presetRecord is the method's own choice of settings.
type presetRecord struct {
	Strategy string `json:"strategy"`
	Depth    int    `json:"depth,omitempty"`
	Pool     int    `json:"pool,omitempty"`
}

type baselineRecord struct {
	Source    string      `json:"source"`
	Objective int64       `json:"objective"`
	Schedule  []rowRecord `json:"schedule,omitempty"`
	Notes     []string    `json:"notes,omitempty"`
}

func encodeOptions(o models.Options) optionsRecord {
	return optionsRecord{string(o.Method), o.Enable, o.Disable, o.Seed, string(o.Pricing), o.HeuristicOnly}
}

func decodeOptions(o optionsRecord) models.Options {
	return models.Options{
		Method: models.Method(format.Text(o.Method)), Pricing: models.Pricing(format.Text(o.Pricing)),
		Enable: each(o.Enable, format.Text), Disable: each(o.Disable, format.Text),
		Seed: o.Seed, HeuristicOnly: o.HeuristicOnly,
	}
}

func encodeSetup(s *Setup, instance int, rules []engine.RuleCount) *runRecord {
	r := &runRecord{
		Instance: instance, Release: report.Version(), Started: s.Started.UTC(), Options: encodeOptions(s.Options),
		Kernel: s.Preset.Kernel, Preset: presetRecord{string(s.Preset.Strategy), s.Preset.Depth, s.Preset.Pool},
		Settings:  encodeSettings(s.Settings),
		TimeLimit: int64(s.Limits.Time), NodeLimit: s.Limits.Nodes, GapLimit: finite(s.Limits.Gap),
		Answers: s.Answers, Version: s.Version, Resumed: s.Resumed, Coordinates: s.Coordinates, Swept: s.Swept,
		Rules: each(rules, func(r engine.RuleCount) ruleRecord {
			return ruleRecord{
				Name: r.Name, Kind: ruleKinds[r.Kind], Summary: r.Summary, Live: r.Live, Enabled: r.Enabled,
			}
		}),
	}
	_, r.Stepwise = s.Model.(models.Stepwise)
	if b := s.Baseline; b != nil {
		r.Baseline = &baselineRecord{b.Source, b.Objective, nil, b.Notes}
		if len(b.Schedule) < maxObjects/2 {
			r.Baseline.Schedule = encodeSchedule(s.Instance, b.Schedule)
		}
	}
	return r
}

// setup leaves the model to its caller.
func (d *decoder) setup(r *runRecord, in *instance) Setup {
	within(d, "the number of rules", len(r.Rules), 1, math.MaxInt16)
	d.require(in.native == nil || r.Stepwise == (in.machines == 0), "the run is not of its instance's problem")
	s := Setup{
		Instance: in.public(), Options: decodeOptions(r.Options), Settings: d.settings(r.Settings),
		Preset: models.Preset{
			Kernel: format.Text(r.Kernel), Depth: d.size(r.Preset.Depth), Pool: d.size(r.Preset.Pool),
		},
		Limits: engine.Limits{
			Time: time.Duration(max(0, r.TimeLimit)), Nodes: max(0, r.NodeLimit), Gap: max(0, r.GapLimit),
		},
		Answers: r.Answers, Version: format.Text(r.Version), Started: r.Started,
		Resumed: r.Resumed, Coordinates: r.Coordinates, Swept: r.Swept,
	}
	if r.Preset.Strategy != "" {
		s.Preset.Strategy = strategies.decode(d, r.Preset.Strategy)
	}
	if b := r.Baseline; b != nil {
		s.Baseline = &report.Baseline{
			Instance: s.Instance, Source: b.Source, Objective: d.objective(b.Objective), Notes: b.Notes,
			Schedule: d.schedule(in, b.Schedule),
		}
		if in.native != nil && len(b.Schedule) > 0 && d.err == nil {
			_, err := in.Check(s.Baseline.Schedule)
			d.require(err == nil, "the plan to start from is invalid: %v", err)
		}
	}
	return s
}
