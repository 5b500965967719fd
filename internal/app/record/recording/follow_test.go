package recording

import (
	"path/filepath"
	"testing"
	"time"

	"github.com/fathom/fathom/internal/app/record/blockfile"
	"github.com/fathom/fathom/internal/store/atomicfile"
)

// On Windows an open file cannot be replaced, and one that is being replaced cannot be opened.
func TestAFollowerAndAWriterThatThinsDoNotDisturbEachOther(t *testing.T) {
	const rounds = 40
	path, w := filepath.Join(t.TempDir(), "run.rec"), NewWriter()
	long := newLongRun(t, w, withThreads(t, 2))
	check(t, w.Save(path))
	file, err := Open(path)
	check(t, err)
	done, fault := make(chan struct{}), make(chan error)
	go func() {
		var err error
		for last := false; err == nil && !last; _, err = file.Refresh() {
			select {
			case <-done:
				last = true
			case <-time.After(time.Millisecond):
			}
		}
		fault <- err
	}()
	for round := range rounds {
		long.until(time.Duration(3*(round+1)) * time.Second)
		thinner := thinner{w.log.Blocks(), make([]bool, len(w.log.Blocks()))}
		thinner.thinTo(0)
		w.log.Remove(thinner.dropped)
		if err := atomicfile.Replace(path, blockfile.Join(w.log.Blocks())); err != nil {
			t.Error(err)
		}
	}
	close(done)
	check(t, <-fault)
	if got := end(t, file.Runs()[0]).Snapshot.Elapsed; got != 3*rounds*time.Second {
		t.Errorf("the follower has come to %v", got)
	}
}
