package blockfile

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/internal/store/atomicfile"
)

const (
	flushInterval = 200 * time.Millisecond
	// rewriteRetry is the wait after a failure to replace the file, as when Windows has it open elsewhere.
	rewriteRetry = 10 * time.Second
	// patience is how long a write may take before it counts as blocked.
	patience = 5 * time.Second
)

// A Mirror keeps a file equal to a [Log], on a goroutine of its own. Nobody waits for its writes, and it
// catches up after a failure. It opens the file anew for each write, since closing is what makes the data
// visible on other machines of a network file system.
type Mirror struct {
	log     *Log
	closing chan struct{}
	closed  chan struct{}

	// Only the goroutine uses these.
	stream    *atomicfile.Draft // for a pipe or a device, once it is open
	held      *os.File          // has the file's lock; nil where there is none
	broken    bool              // a stream has failed, and cannot be repaired
	next      int               // the serial number of the first block that the file lacks
	filtered  int               // the log's count when the file was last replaced
	whole     int64             // the file's length up to its last whole block
	length    int64             // and with what a failed write has left after that
	rewriteAt time.Time

	mu        sync.Mutex
	path      string
	busySince time.Time // zero between writes
	warnings  []string
}

// Load appends the blocks of an existing file to an empty log, and returns a mirror that has yet to be
// started. The file need not exist. If another mirror has it, this one takes another name.
func Load(path string, log *Log) (*Mirror, error) {
	m := &Mirror{log: log, path: path, closing: make(chan struct{}), closed: make(chan struct{})}
	if atomicfile.IsStream(path) {
		return m, nil
	}
	m.claim()
	if err := m.load(); err != nil {
		m.release()
		return nil, err
	}
	return m, nil
}

func (m *Mirror) load() error {
	file, err := os.Open(m.path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	if err != nil {
		return err
	}
	tail, err := Scan(file, 0, func(b Block) error {
		m.log.Append(b)
		return nil
	})
	m.next, m.whole, m.length = m.log.since(0).appended, tail.Offset, info.Size()
	return err
}

// claim locks the file that now has the mirror's path, or else one of another name. A lock stays with a file
// that is replaced or removed, so this comes before each write.
func (m *Mirror) claim() {
	if m.held != nil {
		own, _ := m.held.Stat()
		if named, _ := os.Stat(m.Path()); os.SameFile(own, named) {
			return
		}
		m.release()
	}
	var taken bool
	if m.held, taken = lock(m.Path()); taken {
		m.divert("is recording to")
		m.claim()
	}
}

func (m *Mirror) release() {
	if m.held != nil {
		_ = m.held.Close()
		m.held = nil
	}
}

// Start begins to write.
func (m *Mirror) Start() {
	go func() {
		defer close(m.closed)
		defer m.release()
		ticker := time.NewTicker(flushInterval)
		defer ticker.Stop()
		for last := false; !last; m.flush(last) {
			select {
			case <-ticker.C:
			case <-m.closing:
				last = true
			}
		}
	}()
}

// Close writes what is left. It abandons a write that is blocked.
func (m *Mirror) Close() {
	close(m.closing)
	select {
	case <-m.closed:
	case <-time.After(patience - m.busyFor()):
		m.warn(errBlocked)
	}
}

// Path returns the file that is being written.
func (m *Mirror) Path() string {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.path
}

var errBlocked = fmt.Errorf("a write has not returned within %v", patience)

// Warnings has a sentence for each distinct failure.
func (m *Mirror) Warnings() []string {
	if m.busyFor() > patience {
		m.warn(errBlocked)
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	return slices.Clone(m.warnings)
}

func (m *Mirror) busyFor() time.Duration {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.busySince.IsZero() {
		return 0
	}
	return time.Since(m.busySince)
}

func (m *Mirror) setBusy(since time.Time) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.busySince = since
}

func (m *Mirror) warn(err error) {
	path := m.Path()
	reason := strings.TrimPrefix(textfile.Reason(err), "cannot write "+path+": ")
	m.note(fmt.Sprintf("cannot write the recording %s: %s; the solve is not affected", path, reason))
}

func (m *Mirror) note(text string) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if !slices.Contains(m.warnings, text) {
		m.warnings = append(m.warnings, text)
	}
}

func (m *Mirror) flush(last bool) {
	fresh := m.log.since(m.next)
	if len(fresh.blocks) == 0 && !last || m.broken {
		return
	}
	m.setBusy(time.Now())
	defer m.setBusy(time.Time{})
	var err error
	if m.stream != nil || atomicfile.IsStream(m.Path()) {
		err = m.send(fresh, last)
		m.broken = err != nil
	} else if err = m.append(); err == nil && fresh.filtered > m.filtered && (last || time.Now().After(m.rewriteAt)) {
		m.rewrite()
	}
	if err != nil {
		m.warn(err)
	}
}

// send writes to a pipe or a device, which cannot be thinned.
func (m *Mirror) send(fresh suffix, last bool) (err error) {
	prefix := ""
	if m.stream == nil {
		if m.stream, err = atomicfile.Create(m.Path()); err != nil {
			return err
		}
		prefix = FirstLine
	}
	m.next = fresh.appended
	if _, err = m.stream.Write(concat(prefix, fresh.blocks)); err != nil || last {
		return cmp.Or(err, m.stream.Commit())
	}
	return nil
}

// append adds the blocks that the file lacks.
func (m *Mirror) append() error {
	file, err := m.open()
	if err != nil {
		return err
	}
	fresh, prefix := m.log.since(m.next), ""
	if m.whole == 0 {
		prefix = FirstLine
	}
	written, err := file.Write(concat(prefix, fresh.blocks))
	if m.length = m.whole + int64(written); written >= len(prefix) {
		m.whole += int64(len(prefix))
	}
	for i, b := range fresh.blocks {
		if m.whole+int64(len(b)) > m.length {
			break
		}
		m.whole, m.next = m.whole+int64(len(b)), fresh.serials[i]+1
	}
	return cmp.Or(err, file.Close())
}

// open returns the file, which then ends with a whole block. It starts again if the file was removed, and
// under another name if someone else has written to it.
func (m *Mirror) open() (*os.File, error) {
	m.claim()
	path := m.Path()
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	info, err := file.Stat()
	switch {
	case err != nil:
	case info.Size() == 0:
		m.next, m.whole, m.length = 0, 0, 0
	case info.Size() != m.length:
		_ = file.Close()
		m.divert("has written to")
		return m.open()
	case m.length > m.whole:
		err = os.Truncate(path, m.whole) // Windows cannot truncate through a handle that appends
	}
	if err != nil {
		_ = file.Close()
		return nil, err
	}
	return file, nil
}

// divert starts again under another name, because of what another process does with the file.
func (m *Mirror) divert(does string) {
	from := m.Path()
	extension := filepath.Ext(from)
	to := fmt.Sprint(strings.TrimSuffix(from, extension), "-", os.Getpid(), extension)
	m.note(fmt.Sprintf("another process %s %s, so this recording is in %s", does, from, to))
	m.next, m.whole, m.length = 0, 0, 0
	m.mu.Lock()
	defer m.mu.Unlock()
	m.path = to
}

// rewrite replaces the file by the thinned log. If that fails, the file stays valid and is appended to.
func (m *Mirror) rewrite() {
	all := m.log.since(0)
	length, err := replace(m.Path(), all.blocks)
	if err == nil {
		m.next, m.filtered, m.whole, m.length = all.appended, all.filtered, length, length
		m.rewriteAt = time.Time{}
		m.claim()
		return
	}
	if !m.rewriteAt.IsZero() { // a single failure is no reason to warn
		m.note(fmt.Sprintf("cannot replace %s by a thinned copy, so it keeps growing", m.Path()))
	}
	m.rewriteAt = time.Now().Add(rewriteRetry)
}

func replace(path string, blocks []Block) (length int64, err error) {
	draft, err := atomicfile.Create(path)
	if err != nil {
		return 0, err
	}
	out := bufio.NewWriterSize(draft, 1<<20)
	for _, part := range slices.Concat([]Block{Block(FirstLine)}, blocks) {
		_, _ = out.Write(part) // Flush returns its error
		length += int64(len(part))
	}
	if err := out.Flush(); err != nil {
		draft.Discard()
		return 0, err
	}
	return length, draft.Commit()
}
