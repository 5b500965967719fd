package recording

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"testing"
	"time"

	"github.com/fathom/fathom/internal/app/record/blockfile"
	"github.com/fathom/fathom/internal/app/tree/treelog"
)

// sampleFile was written by fathom, and must never be regenerated.
const sampleFile = "testdata/format-1.rec"

func sampleBlocks(t testing.TB) (blocks []blockfile.Block) {
	data, err := os.ReadFile(sampleFile)
	check(t, err)
	_, err = blockfile.Scan(bytes.NewReader(data), 0, func(b blockfile.Block) error {
		blocks = append(blocks, b)
		return nil
	})
	check(t, err)
	return blocks
}

func TestTheSampleOfFormat1Opens(t *testing.T) {
	file, err := Open(sampleFile)
	check(t, err)
	var results []string
	for _, run := range file.Runs() {
		for _, at := range run.Frames() {
			_, err := run.At(at)
			check(t, err)
		}
		result, err := run.Result()
		check(t, err)
		text, err := result.JSON()
		check(t, err)
		var fields map[string]any
		check(t, json.Unmarshal(text, &fields))
		results = append(results, fmt.Sprintln(fields["instance"], fields["status"], fields["objective"], run.Checked))
	}
	if want := []string{
		"bakery feasible 608 true\n", "bakery optimal 605 true\n", "orders optimal 130 true\n",
		"bicycle optimal 15 true\n", "kacem optimal 32 true\n", "wu-wang optimal 270 true\n",
		"paintshop feasible 302 true\n", "bakery optimal 159 true\n", "furniture optimal 39 true\n",
		"hike optimal 155 false\n", "hike optimal 79 true\n", "hike optimal 79 true\n", "ta021 feasible 34455 true\n",
	}; !slices.Equal(results, want) {
		t.Fatalf("the results are\n%s", results)
	}
	runs := file.Runs()
	program, workers := runs[9], end(t, runs[12]).Roster.Machines
	tree := end(t, program).Tree
	for what, holds := range map[string]bool{
		"a resumed run":   runs[1].Resumed,
		"a starting plan": len(runs[2].Baseline.Schedule) == 3,
		"a node":          program.Model.Explain(tree.Path(1)).Step == "take map",
		"a working":       tree.Nodes[1].Working.Lines[0].Text == "packed",
		"a sweep":         len(file.Sweeps()) == 1 && len(file.Sweeps()[0].Cells) == 2 && runs[10].Swept,
		"a worker":        len(workers) == 1 && workers[0].Nodes == 1179798,
		"the end":         file.State().Closed,
	} {
		if !holds {
			t.Errorf("%s is not as it was recorded", what)
		}
	}
}

// The reader ignores a field that it does not know, so a renamed one would be lost in silence.
func TestEveryFieldOfTheSampleIsStillRead(t *testing.T) {
	records := map[blockfile.Kind]any{
		dataBlock: new(any), instanceBlock: new(instanceRecord), runBlock: new(runRecord), frameBlock: new(frameRecord),
		solutionBlock: new(solutionRecord), treeBlock: new(treeRecord), roundsBlock: new(roundsRecord),
		notesBlock: new(notesRecord), visitsBlock: new(visitsRecord), sampleBlock: new(sampleRecord),
		milestoneBlock: new(eventRecord), eventBlock: new(eventRecord), workingsBlock: new(workingsRecord),
		explanationsBlock: new(explanationsRecord), sweepBlock: new(sweepRecord), heartbeatBlock: new(heartbeatRecord),
	}
	seen := map[blockfile.Kind]bool{}
	for _, b := range sampleBlocks(t) {
		payload, err := b.Payload()
		check(t, err)
		strict := json.NewDecoder(bytes.NewReader(payload))
		strict.DisallowUnknownFields()
		check(t, strict.Decode(records[b.Kind()]))
		seen[b.Kind()] = true
	}
	if len(seen) != len(records) {
		t.Errorf("the sample has %d of the %d kinds of block", len(seen), len(records))
	}
}

// FuzzRead replaces one block of the sample by another with valid checksums. Whatever then opens must give
// its frames and its result, or an error.
func FuzzRead(f *testing.F) {
	sample, seeded := sampleBlocks(f), map[series]bool{}
	instanceOf := map[int]int{}
	for i, b := range slices.Backward(sample) {
		if b.Kind() == runBlock {
			run, err := unpack[runRecord](b)
			check(f, err)
			instanceOf[b.Owner()] = run.Instance
		}
		if payload, _ := b.Payload(); !seeded[seriesOf(b)] {
			seeded[seriesOf(b)] = true
			f.Add(uint(i), byte(b.Kind()), int64(b.At()), payload)
		}
	}
	f.Fuzz(func(t *testing.T, index uint, kind byte, at int64, payload []byte) {
		blocks := slices.Clone(sample)
		index %= uint(len(blocks))
		owner := blocks[index].Owner()
		blocks[index] = blockfile.New(blockfile.Kind(kind), owner, time.Duration(at), payload)
		blocks = slices.DeleteFunc(blocks, func(b blockfile.Block) bool { // for speed
			other := b.Owner()
			return other != owner && other != instanceOf[owner] && (owner == 0 || instanceOf[other] != owner)
		})
		if file, err := Read("fuzzed", blockfile.Join(blocks)); err == nil {
			for _, run := range file.Runs() {
				useRun(t, run, time.Duration(at))
			}
		}
	})
}

func useRun(t *testing.T, run *Run, at time.Duration) {
	for _, at := range []time.Duration{at, run.Duration()} {
		m, err := run.At(at)
		if err != nil {
			continue
		}
		if s := m.Snapshot; s.Bound > s.Objective {
			t.Errorf("the bound %d is above the objective %d", s.Bound, s.Objective)
		}
		run.Model.Explain(m.Tree.Path(treelog.ID(len(m.Tree.Nodes) - 1)))
		result := run.ResultAt(m)
		result.Text()
		result.Trace()
		for _, write := range []func() ([]byte, error){result.JSON, result.CSV, result.SVG} {
			_, _ = write() // not every result has every form
		}
	}
}
