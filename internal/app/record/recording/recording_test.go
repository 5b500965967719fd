package recording

import (
	"cmp"
	"math/big"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/app/record/blockfile"
	"github.com/fathom/fathom/internal/app/tree/treelog"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/picture"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func builtin(t testing.TB, name string) models.Instance {
	instance, err := instances.Load(name, nil, instances.Options{})
	check(t, err)
	return instance
}

// A solved is a search that has ended, with what a recorder would have seen of it.
type solved struct {
	setup      Setup
	last       *Moment
	incumbents []Incumbent
}

func solve(t testing.TB, instance models.Instance, config models.Config) solved {
	return solveFor(t, instance, config, time.Hour)
}

// solveFor returns a moment of the running search, if that outlasts the given time.
func solveFor(t testing.TB, instance models.Instance, config models.Config, length time.Duration) (s solved) {
	config.Threads = cmp.Or(config.Threads, 1)
	search, err := models.NewSearch(instance, config)
	check(t, err)
	log := treelog.New(false)
	search.Config.Observe, search.Config.Workings = log.Observe, config.Limits.Nodes <= 100
	search.Config.ObserveIncumbent = func(solution engine.Solution, e engine.Event) {
		s.incumbents = append(s.incumbents, Incumbent{solution, e.Value, e.At, e.Text})
	}
	running, err := search.Start()
	check(t, err)
	select {
	case <-running.Done():
	case <-time.After(length):
	}
	s.last = &Moment{Snapshot: running.Snapshot(), Tree: log.Tree(), Pool: running.PoolEntries(0, 64)}
	running.Stop()
	_, err = running.Wait()
	check(t, err)
	s.setup = Setup{
		Instance: instance, Model: search.Model, Options: search.Options, Preset: search.Preset,
		Settings: search.Config.Settings,
	}
	return s
}

func (s solved) writeTo(t testing.TB, w *Writer) *Writer {
	run, err := w.Begin(s.setup, s.last.Snapshot)
	check(t, err)
	check(t, run.Add(s.last, s.incumbents, time.Time{}))
	check(t, run.Explain(s.last.Tree, time.Now().Add(time.Hour)))
	return w
}

func read(t testing.TB, data []byte) *File {
	t.Helper()
	file, err := Read("test", data)
	check(t, err)
	return file
}

func end(t testing.TB, run *Run) *Moment {
	t.Helper()
	m, err := run.At(run.Duration())
	check(t, err)
	return m
}

// same compares what a view can tell apart, so that a nil slice equals an empty one.
func same(t *testing.T, what string, got, want any) {
	t.Helper()
	if at, equal := equalValues(reflect.ValueOf(got), reflect.ValueOf(want)); !equal {
		t.Errorf("%s%s differs", what, at)
	}
}

func equalValues(a, b reflect.Value) (at string, equal bool) {
	switch a.Kind() {
	case reflect.Pointer, reflect.Interface:
		if a.IsNil() || b.IsNil() {
			return "", a.IsNil() == b.IsNil()
		}
		return equalValues(a.Elem(), b.Elem())
	case reflect.Map:
		return "", a.Len()+b.Len() == 0 || reflect.DeepEqual(a.Interface(), b.Interface())
	case reflect.Slice, reflect.Array:
		for i := range min(a.Len(), b.Len()) {
			if at, equal := equalValues(a.Index(i), b.Index(i)); !equal {
				return "[]" + at, false
			}
		}
		return ".len", a.Len() == b.Len()
	case reflect.Struct:
		if a.Type() == reflect.TypeFor[big.Rat]() {
			return "", a.Addr().Interface().(*big.Rat).Cmp(b.Addr().Interface().(*big.Rat)) == 0
		}
		for i := range a.NumField() {
			if field := a.Type().Field(i); field.IsExported() {
				if at, equal := equalValues(a.Field(i), b.Field(i)); !equal {
					return "." + field.Name + at, false
				}
			}
		}
		return "", true
	}
	if a.Type() == reflect.TypeFor[time.Duration]() {
		return "", time.Duration(a.Int()-b.Int()).Abs() < time.Microsecond
	}
	return "", a.Equal(b)
}

// A field that is added to a snapshot or a node, and not to the format, fails here once a model sets it.
func TestARunReadsBackAsItWas(t *testing.T) {
	for _, name := range []string{
		"paintshop", "bicycle", "kacem", "wu-wang", "bakery", "printshop", "furniture", "hike", "tour", "chores",
	} {
		for _, method := range []models.Method{models.Tuned, models.Textbook} {
			t.Run(name+" "+string(method), func(t *testing.T) {
				config := models.Config{Options: models.Options{Method: method}, Limits: engine.Limits{Nodes: 12}}
				wantFaithful(t, solve(t, builtin(t, name), config))
			})
		}
	}
	sampled := solve(t, builtin(t, "ta001"), models.Config{
		Options: models.Options{Method: models.Textbook}, Threads: 2, Strategy: engine.Best,
		Limits: engine.Limits{Nodes: 5000},
	})
	if tree := sampled.last.Tree; tree.Whole || len(sampled.last.Pool) == 0 {
		t.Fatal("the search is too small")
	}
	wantFaithful(t, sampled)
}

func wantFaithful(t *testing.T, s solved) {
	run := read(t, s.writeTo(t, NewWriter()).Bytes()).Runs()[0]
	got, want := end(t, run), *s.last.Snapshot
	if _, stepwise := s.setup.Model.(models.Stepwise); stepwise && want.Best != nil {
		same(t, "the answer", run.Model.(models.Answerer).Answer(got.Snapshot.Best),
			s.setup.Model.(models.Answerer).Answer(want.Best))
	} else if want.Best != nil {
		same(t, "the schedule", run.Model.Schedule(got.Snapshot.Best), s.setup.Model.Schedule(want.Best))
	}
	want.Best, want.Pool.Bounds = got.Snapshot.Best, slices.Sorted(slices.Values(want.Pool.Bounds))
	if len(want.History) > 100 { // a slow machine took more samples than one frame keeps
		want.History = got.Snapshot.History
	}
	for i := range want.Threads {
		want.Threads[i].Hand = nil //nolint:staticcheck // It is deprecated, and so not recorded.
	}
	same(t, "the snapshot", got.Snapshot, &want)
	same(t, "the tree", got.Tree, s.last.Tree)
	same(t, "the pool", got.Pool, s.last.Pool)
	same(t, "the problem's name", run.Instance.Problem().Title, s.setup.Instance.Problem().Title)
	same(t, "the labels", run.Instance.Labels(), s.setup.Instance.Labels())
	for id := range treelog.ID(min(len(got.Tree.Nodes)-1, 20)) {
		path := got.Tree.Path(id + 1)
		same(t, "a label", each(path, run.Model.Describe), each(path, s.setup.Model.Describe))
		same(t, "an explanation", run.Model.Explain(path), s.setup.Model.Explain(path))
	}
	for _, mark := range run.Marks() {
		m, err := run.At(mark.At)
		check(t, err)
		// A coarse clock may give two incumbents the same time.
		if e := mark.Event; e.Kind == engine.NewBest && (m.Snapshot.FoundAt != e.At || m.Snapshot.Objective > e.Value) {
			t.Errorf("the incumbent %d is %d at its mark", e.Value, m.Snapshot.Objective)
		}
	}
}

// A climb takes two steps, each of 1 or 3. It is a model that the reader does not have.
type (
	climb struct{}
	stair struct{ steps, height, last int64 }
)

func (climb) Root() stair                 { return stair{} }
func (climb) Bound(s stair) int64         { return s.height + 4*(2-s.steps) }
func (climb) Value(s stair) (int64, bool) { return s.height, s.steps == 2 }
func (climb) Label(s stair) string        { return []string{1: "a step", 3: "a leap"}[s.last] }

func (climb) Children(s stair) []stair {
	if s.steps == 2 {
		return nil
	}
	return []stair{{s.steps + 1, s.height + 1, 1}, {s.steps + 1, s.height + 3, 3}}
}

// An outsider hides that its instance is built in.
type outsider struct {
	models.Instance
	models.Dated
	models.Tabulated
}

// A drawn is a climb with the pictures of other problems.
type drawn struct {
	climb
	pictures []*picture.Picture
}

func (d drawn) Picture(s stair, _ string) *picture.Picture { return d.pictures[s.steps] }

func outsiders(t testing.TB) []models.Instance {
	tree, shop := drawn{}, builtin(t, "paintshop")
	for _, name := range []string{"furniture", "hike", "chores"} {
		m, err := builtin(t, name).NewModel(models.Options{})
		check(t, err)
		tree.pictures = append(tree.pictures, m.Explain(nil).Picture)
	}
	return []models.Instance{
		models.Maximise("climb", tree), outsider{shop, shop.(models.Dated), shop.(models.Tabulated)},
	}
}

func TestAModelThatTheReaderLacksIsStoodInFor(t *testing.T) {
	for _, instance := range outsiders(t) {
		s := solve(t, instance, models.Config{Options: models.Options{Method: models.Textbook}})
		wantFaithful(t, s)
		run := read(t, s.writeTo(t, NewWriter()).Bytes()).Runs()[0]
		if _, err := run.Instance.NewModel(run.Options); run.Checked || err == nil {
			t.Errorf("%s is not a stand-in", instance.Problem().Name)
		}
		if dated, ok := instance.(models.Dated); ok {
			schedule := run.Model.Schedule(end(t, run).Snapshot.Best)
			same(t, "the dates", run.Instance.(models.Dated).Dates(schedule), dated.Dates(schedule))
			same(t, "the table", encodeTable(run.Instance.(models.Tabulated).Table()),
				encodeTable(instance.(models.Tabulated).Table()))
		}
	}
}

func TestEveryPrefixOpensToItsLastWholeFrame(t *testing.T) {
	w := solve(t, models.Maximise("climb", climb{}), models.Config{}).writeTo(t, NewWriter())
	data, offset, frameEnds := w.Bytes(), len(blockfile.FirstLine), []int{}
	for _, b := range w.log.Blocks() {
		if offset += len(b); b.Kind() == frameBlock {
			frameEnds = append(frameEnds, offset)
		}
	}
	for length := range len(data) + 1 {
		file := read(t, data[:length])
		frames, _ := slices.BinarySearch(frameEnds, length+1)
		if runs := file.Runs(); len(runs) != min(frames, 1) || file.State().Closed != (length == len(data)) {
			t.Fatalf("%d bytes have %d runs, and are %+v", length, len(runs), file.State())
		} else if frames > 0 && (end(t, runs[0]).Snapshot.Status() == engine.Optimal) != (frames == 2) {
			t.Fatalf("%d bytes do not end with frame %d", length, frames)
		}
	}
}

func TestAFollowerSurvivesGrowthThinningAndANewWriter(t *testing.T) {
	path, w := filepath.Join(t.TempDir(), "run.rec"), NewWriter()
	long := newLongRun(t, w, withThreads(t, 2))
	save := func(data []byte) { check(t, os.WriteFile(path, data, 0o600)) }
	save(blockfile.Join(w.log.Blocks()))
	file, err := Open(path)
	check(t, err)
	run := file.Runs()[0]
	refresh := func(wantGrowth bool, runs int, duration time.Duration) {
		t.Helper()
		grew, err := file.Refresh()
		if err != nil || grew != wantGrowth || len(file.Runs()) != runs || file.Runs()[0] != run ||
			end(t, run).Snapshot.Elapsed != duration {
			t.Fatalf("grew is %v, with %d runs, until %v: %v", grew, len(file.Runs()), run.Duration(), err)
		}
	}
	refresh(false, 1, 0)
	long.until(10 * time.Second)
	data := blockfile.Join(w.log.Blocks())
	save(data[:len(data)-1])
	refresh(true, 1, 9*time.Second)
	save(data)
	refresh(true, 1, 10*time.Second)
	if state := file.State(); state.Quiet(time.Now()) || !state.Quiet(time.Now().Add(time.Minute)) {
		t.Errorf("%+v", state)
	}
	thinner := thinner{w.log.Blocks(), make([]bool, len(w.log.Blocks()))}
	thinner.thinTo(0)
	w.log.Remove(thinner.dropped)
	long.until(30 * time.Second) // so that the file is no shorter than it was
	save(blockfile.Join(w.log.Blocks()))
	refresh(true, 1, 30*time.Second)
	next, err := Create(path)
	check(t, err)
	long.solved.writeTo(t, next).Close()
	refresh(true, 2, 30*time.Second)
	if !file.State().Closed || file.Runs()[1].Instance != run.Instance {
		t.Errorf("the file is %+v, or has its instance twice", file.State())
	}
	save([]byte("something else altogether"))
	if _, err := file.Refresh(); err == nil || end(t, run).Snapshot.Elapsed != 30*time.Second {
		t.Error("a foreign file has replaced what was read")
	}
}
