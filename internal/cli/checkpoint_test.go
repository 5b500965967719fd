package cli

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/fathom/fathom/internal/store/checkpoint"
)

// samples has the optimum of each stored search. Every one stopped before it had found
// that, so a release that misreads its nodes misses it. They must never be regenerated.
var samples = map[string]int64{
	"flowshop-tuned": 17732, "flowshop-paper": 8606, "assembly-tuned": 49, "assembly-paper": 62,
	"setups-tuned": 6413, "setups-paper": 1530, "tardiness-tuned": 9599, "tardiness-paper": 1193,
	"multiproc-tuned": 429, "multiproc-paper": 176, "makespan-tuned": 1156, "makespan-paper": 681,
}

func sample(name string) (instance, checkpoint string) {
	path := "testdata/checkpoint-format-1/" + name
	return path + ".json", path + ".checkpoint"
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func content(t testing.TB, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	check(t, err)
	return data
}

func scratchFile(t testing.TB, name string, data []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	check(t, os.WriteFile(path, data, 0o600))
	return path
}

func TestStoredCheckpointsResume(t *testing.T) {
	for name, optimum := range samples {
		instance, checkpoint := sample(name)
		got := run("", "solve", instance, "--resume", checkpoint, "--json", "-t", "3", "--strategy", "cyclic")
		if r := parse(t, got.stdout); r.Status != "optimal" || *r.Objective != optimum {
			t.Errorf("%s: %s at %d\n%s", name, r.Status, r.Bound, got.stderr)
		}
		_, method, _ := strings.Cut(name, "-")
		wantTexts(t, got.stderr, "method "+method)
	}
}

func TestUnfitCheckpointsAreRefused(t *testing.T) {
	instance, checkpoint := sample("flowshop-paper")
	whole := content(t, checkpoint)
	later := bytes.Replace(whole, []byte("checkpoint 1"), []byte("checkpoint 4"), 1)
	flipped := bytes.Clone(whole)
	flipped[len(whole)/2] ^= 1
	for _, c := range []struct {
		want string
		data []byte
		args []string
	}{
		{"is damaged", flipped, []string{instance}},
		{"is damaged", whole[:len(whole)-1], []string{instance}},
		{"not a checkpoint", nil, []string{instance}},
		{"use a later release", later, []string{instance}},
		{"for another instance", whole, []string{"bakery"}},
		{"made with other rules", whole, []string{instance, "--method", "tuned"}},
	} {
		path := scratchFile(t, "saved", c.data)
		got := run("", append([]string{"solve", "--resume", path, "--checkpoint", path}, c.args...)...)
		wantTexts(t, got.stderr, path+": ", c.want)
		if got.status != exitFailure || !bytes.Equal(content(t, path), c.data) {
			t.Errorf("%s: %+v", c.want, got)
		}
	}
}

func TestNoFileIsLostToACheckpoint(t *testing.T) {
	_, checkpoint := sample("flowshop-paper")
	path := scratchFile(t, "saved", content(t, checkpoint))
	got := run("", "solve", "bakery", "--checkpoint", path)
	if got.status != exitResult || !bytes.Equal(content(t, path+".previous"), content(t, checkpoint)) {
		t.Errorf("over another search's: %+v", got)
	}
	r := parse(t, run("", "solve", "bakery", "--resume", path, "--json").stdout)
	if r.Status != "optimal" || r.Nodes != 0 {
		t.Errorf("from a finished search: %+v", r)
	}
	path = scratchFile(t, "notes.txt", []byte("notes"))
	got = run("", "solve", "bakery", "--checkpoint", path)
	if got.status != exitFailure || string(content(t, path)) != "notes" {
		t.Errorf("over a text: %+v", got)
	}
}

func TestAMoveOutOfRangeIsRefused(t *testing.T) {
	for name := range samples {
		instance, path := sample(name)
		saved, err := checkpoint.Decode(content(t, path))
		check(t, err)
		for i := range saved.Frontier.Steps {
			saved.Frontier.Steps[i].Move |= 1<<14 | 1<<28
		}
		data, err := saved.Encode()
		check(t, err)
		got := run("", "solve", instance, "--resume", scratchFile(t, "forged", data), "--node-limit", "20")
		// A tuned method may prove the optimum at the root, or start again under another move encoding.
		unused := got.status == exitResult && strings.HasSuffix(name, "tuned")
		if !unused && !strings.Contains(got.stderr, "forged: the checkpoint is corrupt") {
			t.Errorf("%s: status %d\n%.600s", name, got.status, got.stderr)
		}
	}
}
