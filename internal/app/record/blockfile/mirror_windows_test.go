package blockfile

import (
	"os"
	"path/filepath"
	"testing"
	"time"
)

func TestAFileThatIsHeldOpenGrowsUntilItCanBeReplaced(t *testing.T) {
	blocks, folder := someBlocks(), t.TempDir()
	m := mirror(t, filepath.Join(folder, "run.rec"))
	m.add(blocks[:2]...)
	reader, err := os.Open(m.Path())
	check(t, err)
	m.log.Remove([]bool{true})
	m.add(blocks[2])
	m.wantFile(blocks[:3])

	time.AfterFunc(100*time.Millisecond, func() { _ = reader.Close() })
	m.rewriteAt = time.Now().Add(-time.Second)
	m.add(blocks[3])
	m.wantFile(blocks[1:])
	if files, err := os.ReadDir(folder); len(files) != 1 || len(m.Warnings()) > 0 {
		t.Errorf("the folder has %v, and the warnings are %q: %v", files, m.Warnings(), err)
	}
}
