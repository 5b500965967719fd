package figures

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/app/measure/plot"
	"github.com/fathom/fathom/internal/app/record/compare"
	"github.com/fathom/fathom/internal/app/record/sweeplog"
)

const hostile = `</text><script>&"` + "\x1b"

// wantTexts checks that a figure is well-formed, has only finite coordinates, and has the texts.
func wantTexts(t *testing.T, figure []byte, err error, wanted ...string) {
	t.Helper()
	var texts []string
	for decoder := xml.NewDecoder(bytes.NewReader(figure)); err == nil; {
		var token xml.Token
		token, err = decoder.Token()
		if text, ok := token.(xml.CharData); ok {
			texts = append(texts, string(text))
		}
	}
	for _, bad := range []string{"NaN", "Inf", "<script"} {
		if !errors.Is(err, io.EOF) || bytes.Contains(figure, []byte(bad)) {
			t.Fatalf("%v, or %s in\n%s", err, bad, figure)
		}
	}
	for _, want := range wanted {
		if !slices.ContainsFunc(texts, func(text string) bool { return strings.Contains(text, want) }) {
			t.Errorf("no %q in %q", want, texts)
		}
	}
}

func TestFiguresOfRuns(t *testing.T) {
	instance, err := instances.Load("bakery", nil, instances.Options{})
	if err != nil {
		t.Fatal(err)
	}
	half := engine.TimeByUse{engine.Searching: time.Second, engine.WaitingForWork: time.Second}
	long := &engine.Snapshot{
		Elapsed: 2 * time.Second, Objective: 14_035, Bound: 14_033, Threads: []engine.ThreadState{{Uses: half}},
		History: []engine.Sample{
			{At: time.Second, Objective: 14_036, Bound: 14_031, Uses: []engine.TimeByUse{{time.Second}}},
		},
	}
	if got, want := lanes(long, 1e9), [][]plot.Slice{{
		{From: 0, To: 1, Fractions: []float64{1, 0, 0, 0, 0}}, {From: 1, To: 2, Fractions: []float64{0, 0, 0, 1, 0}},
	}}; !reflect.DeepEqual(got, want) {
		t.Errorf("the lanes are %v", got)
	}
	runs := []compare.Run{{Snapshot: long, Name: hostile, Instance: instance}}
	figure, err := Bounds(runs)
	wantTexts(t, figure, err, "time (s)", "total flow time", "incumbent", "lower bound", "14 032", "14 036")
	for _, other := range []engine.Snapshot{
		{Objective: engine.Infinity}, {Objective: engine.Infinity, Bound: engine.Infinity}, {},
		{Elapsed: time.Millisecond, Objective: 7, Bound: 7},
	} {
		for _, draw := range []func([]compare.Run) ([]byte, error){Bounds, Threads} {
			both := []compare.Run{runs[0], {Snapshot: &other, Name: "b", Instance: instance}}
			figure, err = draw(both)
			wantTexts(t, figure, err, "</text><script>")
			figure, err = draw(both[1:])
			wantTexts(t, figure, err, "bakery")
		}
	}
}

func TestSpeedUpIsOverTheFewestThreadsOfTheSameSettings(t *testing.T) {
	s := sweeplog.Sweep{Instances: []sweeplog.Instance{{Name: hostile}}, Dimensions: []sweeplog.Dimension{
		{Name: sweeplog.ByThreads, Values: []string{"4", "1", "2"}},
		{Name: sweeplog.ByDepth, Values: []string{"3", "5"}},
	}}
	for _, seconds := range []time.Duration{2, 5, 6, 10, 4} { // the last cell is not measured yet
		s.Cells = append(s.Cells, sweeplog.Cell{Time: seconds * time.Second})
	}
	s.Cells[1].Gap = 0.04
	curves := speedUps(s)[0].(plot.Chart).Curves[1:]
	if want := []plot.Curve{
		{Name: "depth 3", Points: []plot.Point{{X: 1, Y: 1}, {X: 2, Y: 1.5}, {X: 4, Y: 3}}},
		{Name: "depth 5", Series: 1, Points: []plot.Point{{X: 1, Y: 1}}},
	}; !reflect.DeepEqual(curves, want) {
		t.Errorf("got %+v", curves)
	}
	figure, err := Sweeps(s)
	wantTexts(t, figure, err, "2s*", "4%", "–", "speed-up over 1 thread", "ideal", "</text><script>")
	s.Dimensions, s.Cells = nil, s.Cells[:1]
	figure, err = Sweeps(s)
	wantTexts(t, figure, err, "2s*")
	if _, err := Sweeps(sweeplog.Sweep{}); err == nil {
		t.Error("an empty sweep has a figure")
	}
}
