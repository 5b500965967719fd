package blockfile

import (
	"path/filepath"
	"testing"
)

func TestASecondWriterLeavesALockedFileAlone(t *testing.T) {
	blocks, path := someBlocks(), filepath.Join(t.TempDir(), "run.rec")
	first, second := mirror(t, path), mirror(t, path) // before either has written
	second.wantWarning("another process is recording to")
	second.add(blocks[2])
	first.add(blocks[0])
	first.log.Remove([]bool{true})
	first.add(blocks[1]) // which replaces the file
	third := mirror(t, path)
	third.add(blocks[3])
	first.wantFile(blocks[1:2])
	second.wantFile(blocks[2:3])
	third.wantFile(blocks[3:4])
	if first.Path() != path || first.Warnings() != nil {
		t.Errorf("the first writes %s, with the warnings %q", first.Path(), first.Warnings())
	}
}
