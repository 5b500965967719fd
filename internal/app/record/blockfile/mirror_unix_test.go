//go:build linux || darwin

package blockfile

import (
	"bytes"
	"os"
	"path/filepath"
	"syscall"
	"testing"
	"time"
)

func TestABlockedWriteIsAbandoned(t *testing.T) {
	path, blocks := filepath.Join(t.TempDir(), "pipe"), someBlocks()
	check(t, syscall.Mkfifo(path, 0o600))
	m := mirror(t, path)
	m.Start()
	m.log.Append(blocks[0])
	for m.busyFor() == 0 { // nobody reads the pipe
		time.Sleep(10 * time.Millisecond)
	}
	m.log.Append(blocks[1:]...)
	m.setBusy(time.Now().Add(-patience))
	m.Close()
	m.wantWarning("a write has not returned")
	if data, err := os.ReadFile(path); !bytes.Equal(data, Join(blocks)) {
		t.Errorf("the pipe gave %d bytes: %v", len(data), err)
	}
	<-m.closed
}
