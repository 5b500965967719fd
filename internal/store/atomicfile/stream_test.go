//go:build linux || darwin

package atomicfile

import (
	"fmt"
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func TestAnOpenDescriptorIsAppendedTo(t *testing.T) {
	folder := t.TempDir()
	log := must(os.Create(filepath.Join(folder, "log")))
	defer func() { _ = log.Close() }()
	must(log.WriteString("old"))
	descriptor, link := fmt.Sprintf("/dev/fd/%d", log.Fd()), filepath.Join(folder, "link")
	must(0, os.Symlink(descriptor, link))
	for _, path := range []string{descriptor, link} {
		must(0, CheckWritable(path))
		must(0, Replace(path, []byte(" new")))
	}
	if got := string(must(os.ReadFile(log.Name()))); got != "old new new" {
		t.Errorf("the log holds %q", got)
	}
}

func TestAPipeIsWrittenOnce(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	must(0, syscall.Mkfifo(path, 0o600))
	must(0, CheckWritable(path))
	read := make(chan []byte)
	go func() { read <- must(os.ReadFile(path)) }()
	must(0, Replace(path, []byte("data")))
	if got := string(<-read); got != "data" || !IsStream(path) {
		t.Errorf("the reader got %q", got)
	}
}
