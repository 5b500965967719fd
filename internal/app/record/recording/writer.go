package recording

import (
	"bytes"
	"fmt"
	"os"
	"reflect"
	"slices"
	"sync"
	"time"

	"github.com/fathom/fathom/internal/app/record/blockfile"
	"github.com/fathom/fathom/internal/app/record/sweeplog"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/internal/store/atomicfile"
	"github.com/fathom/fathom/models"
)

const heartbeatInterval = 5 * time.Second

// A heartbeatRecord shows that the writer is alive, or that it has finished.
type heartbeatRecord struct {
	Time   time.Time `json:"time"`
	Closed bool      `json:"closed,omitempty"`
}

// A Writer keeps a session in memory, thinned to a bounded size, and may keep a file equal to it. No
// method but Save and Close waits for a disk. It is safe for concurrent use.
type Writer struct {
	log     blockfile.Log
	mirror  *blockfile.Mirror // or nil
	earlier int               // the runs that its file had already
	closing chan struct{}

	mu       sync.Mutex
	owners   int // the highest number in use
	budget   budget
	cellRuns []int // the owners of the runs that sweeps made, in order
	warnings []string

	instanceMu sync.Mutex
	instance   storedInstance // the latest
}

type storedInstance struct {
	models.Instance
	number  int
	builtin bool
}

// NewWriter returns a writer with no file.
func NewWriter() *Writer { return new(Writer) }

// Create returns a writer that adds to the recording at path, or begins one. It rejects any other file.
func Create(path string) (w *Writer, err error) {
	w = &Writer{closing: make(chan struct{})}
	if w.mirror, err = blockfile.Load(path, &w.log); err != nil {
		return nil, fmt.Errorf("cannot add to %s: %s", path, textfile.Reason(err))
	}
	for _, b := range w.log.Blocks() {
		if w.owners = max(w.owners, b.Owner()); b.Kind() == runBlock {
			w.earlier++
			if run, err := unpack[runRecord](b); err == nil && run.Swept {
				w.cellRuns = append(w.cellRuns, b.Owner())
			}
		}
		w.budget.add(b)
	}
	atomicfile.RemoveDrafts(w.mirror.Path())
	w.append(heartbeat(false))
	w.mirror.Start()
	go w.beat()
	return w, nil
}

func (w *Writer) beat() {
	ticker := time.NewTicker(heartbeatInterval)
	defer ticker.Stop()
	for {
		select {
		case <-ticker.C:
			w.append(heartbeat(false))
		case <-w.closing:
			return
		}
	}
}

func heartbeat(closed bool) blockfile.Block {
	b, _ := pack(heartbeatBlock, 0, 0, heartbeatRecord{time.Now().UTC().Truncate(time.Millisecond), closed})
	return b
}

// HasFile reports whether the writer came from [Create].
func (w *Writer) HasFile() bool { return w != nil && w.mirror != nil }

// EarlierRuns returns how many runs the file held before this writer.
func (w *Writer) EarlierRuns() int { return w.earlier }

// Close finishes the file, if there is one. A failure is one of the [Writer.Warnings].
func (w *Writer) Close() {
	if w.HasFile() {
		w.closing <- struct{}{}
		w.append(heartbeat(true))
		w.mirror.Close()
	}
}

// Warnings has a sentence for each distinct failure to write the file. The writer may be nil.
func (w *Writer) Warnings() []string {
	if !w.HasFile() {
		return nil
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	return slices.Concat(w.warnings, w.mirror.Warnings())
}

// Warn notes why something could not be recorded.
func (w *Writer) Warn(cause any) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if text := fmt.Sprint("the recording is incomplete: ", cause); !slices.Contains(w.warnings, text) {
		w.warnings = append(w.warnings, text)
	}
}

// Bytes returns the session so far, as a finished file.
func (w *Writer) Bytes() []byte { return blockfile.Join(append(w.log.Blocks(), heartbeat(true))) }

// Save writes the session so far to another file than the writer's own. If something could not be recorded,
// it writes the rest and returns that as an error.
func (w *Writer) Save(path string) error {
	if w.HasFile() {
		own, _ := os.Stat(w.mirror.Path())
		if other, err := os.Stat(path); err == nil && own != nil && os.SameFile(own, other) {
			return fmt.Errorf("cannot write %s: --record is writing it already", path)
		}
	}
	if err := atomicfile.Replace(path, w.Bytes()); err != nil {
		return err
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	if len(w.warnings) > 0 {
		return fmt.Errorf("wrote %s, but %s", path, w.warnings[0])
	}
	return nil
}

func (w *Writer) newOwner() int {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.owners++
	return w.owners
}

func (w *Writer) append(blocks ...blockfile.Block) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.log.Append(blocks...)
	for _, b := range blocks {
		w.budget.add(b)
	}
	if w.budget.exceeded() {
		w.log.Remove(w.budget.thin(w.log.Blocks()))
	}
}

// addCellRun makes room for a run of a sweep.
func (w *Writer) addCellRun(owner int) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.cellRuns = append(w.cellRuns, owner); len(w.cellRuns) > maxCellRuns {
		old := len(w.cellRuns) - minCellRuns
		w.log.Remove(w.budget.dropRuns(w.log.Blocks(), w.cellRuns[:old]))
		w.cellRuns = w.cellRuns[old:]
	}
}

// store writes an instance, unless the recording has it already.
func (w *Writer) store(in models.Instance) (storedInstance, error) {
	w.instanceMu.Lock()
	defer w.instanceMu.Unlock()
	if reflect.ValueOf(in).Comparable() && in == w.instance.Instance {
		return w.instance, nil
	}
	record, native := encodeInstance(in)
	stored := storedInstance{in, w.newOwner(), record.Builtin}
	b, err := pack(instanceBlock, stored.number, 0, record)
	if err != nil {
		return stored, err
	}
	all := w.log.Blocks()
	switch same := slices.IndexFunc(all, func(other blockfile.Block) bool {
		return other.Kind() == instanceBlock && bytes.Equal(other[blockfile.HeaderSize:], b[blockfile.HeaderSize:])
	}); {
	case same >= 0:
		stored.number = all[same].Owner()
	case native != nil:
		w.append(blockfile.New(dataBlock, stored.number, 0, native), b)
	default:
		w.append(b)
	}
	w.instance = stored
	return stored, nil
}

// NewSweep returns a function to call with a sweep whenever it has grown. The writer may be nil.
func (w *Writer) NewSweep() (update func(sweeplog.Sweep)) {
	if w == nil {
		return func(sweeplog.Sweep) {}
	}
	owner := w.newOwner()
	return func(sweep sweeplog.Sweep) {
		if b, err := pack(sweepBlock, owner, 0, encodeSweep(sweep)); err != nil {
			w.Warn(err)
		} else {
			w.append(b)
		}
	}
}
