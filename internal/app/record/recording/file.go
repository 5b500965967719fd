package recording

import (
	"bytes"
	"errors"
	"io"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/fathom/fathom/internal/app/record/blockfile"
	"github.com/fathom/fathom/internal/app/record/sweeplog"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/internal/store/atomicfile"
)

// A State is what a file says of its writer.
type State struct {
	Closed  bool      // the writer finished it; another may still add to it
	CutOff  bool      // it ends within a block
	Written time.Time // when the writer was last known to be alive; zero if never
}

// Quiet reports whether a writer that has not finished has missed several heartbeats.
func (s State) Quiet(now time.Time) bool {
	return !s.Closed && now.Sub(s.Written) > 3*heartbeatInterval
}

// A File is an open recording. It holds its blocks in memory, still compressed, and no file handle. It is
// safe for concurrent use, and so are its runs.
type File struct {
	Name string
	path string // empty if it cannot grow

	refreshing sync.Mutex
	contents   *contents // guarded by refreshing
	instances  map[blockfile.ID]*instance
	known      map[blockfile.ID]*Run

	mu     sync.Mutex
	runs   []*Run
	sweeps []sweeplog.Sweep
	state  State
}

// contents index the blocks that have been read. They start again when the file is replaced.
type contents struct {
	tail      blockfile.Tail
	last      blockfile.Block
	heartbeat blockfile.Block
	single    map[series]blockfile.Block // an instance, its data, or the latest of a sweep
	sweeps    []int
	runs      []*runIndex
	byOwner   map[int]*runIndex
}

func newContents() *contents {
	return &contents{single: map[series]blockfile.Block{}, byOwner: map[int]*runIndex{}}
}

func newFile(name string) *File {
	return &File{
		Name: name, contents: newContents(), instances: map[blockfile.ID]*instance{}, known: map[blockfile.ID]*Run{},
	}
}

// Open reads a recording, up to its last whole frame.
func Open(path string) (*File, error) {
	f := newFile(path)
	file, err := atomicfile.Open(path)
	if err != nil {
		return nil, f.fault(err)
	}
	defer func() { _ = file.Close() }()
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
		f.path = path
	}
	if err := f.read(file); err != nil {
		return nil, err
	}
	return f, nil
}

// Read is [Open] for a recording in memory.
func Read(name string, data []byte) (*File, error) { return ReadFrom(name, bytes.NewReader(data)) }

// ReadFrom is [Open] for a stream, which it reads to its end.
func ReadFrom(name string, input io.Reader) (*File, error) {
	f := newFile(name)
	if err := f.read(input); err != nil {
		return nil, err
	}
	return f, nil
}

func (f *File) fault(err error) error {
	return &textfile.Error{File: f.Name, Cause: textfile.Reason(err)}
}

// Refresh reads what has been added, and reports whether the file has changed. It starts again if the
// writer has thinned the file. After an error the file stays as it was.
func (f *File) Refresh() (grew bool, err error) {
	if f.path == "" {
		return false, nil
	}
	f.refreshing.Lock()
	defer f.refreshing.Unlock()
	file, err := atomicfile.Open(f.path)
	if err != nil {
		return false, f.fault(err)
	}
	defer func() { _ = file.Close() }()
	before := f.contents
	offset := before.tail.Offset
	if !before.endsIn(file) {
		f.contents = newContents()
	}
	if _, err := file.Seek(f.contents.tail.Offset, io.SeekStart); err != nil {
		return false, f.fault(err)
	}
	if err := f.read(file); err != nil {
		f.contents = newContents() // part of a block may have been indexed
		return false, err
	}
	if grew = f.contents.tail.Offset != offset || f.contents != before && before.last != nil; grew {
		f.mu.Lock()
		defer f.mu.Unlock()
		f.state.Written = time.Now() // the writer's clock may differ from ours
	}
	return grew, nil
}

// endsIn reports whether a file has the last block that was read, in the same place.
func (c *contents) endsIn(file io.ReaderAt) bool {
	var id blockfile.ID
	_, err := file.ReadAt(id[:], c.tail.Offset-int64(len(c.last)))
	return c.last != nil && err == nil && id == c.last.ID()
}

func (f *File) read(input io.Reader) (err error) {
	c := f.contents
	offset := c.tail.Offset
	if c.tail, err = blockfile.Scan(input, offset, f.index); err != nil {
		return f.fault(err)
	}
	if offset > 0 && c.tail.Offset == offset {
		return nil
	}
	if err := f.publish(); err != nil {
		return f.fault(corrupt(err))
	}
	return nil
}

func corrupt(err error) error { return errors.New("the recording is corrupt: " + err.Error()) }

func (f *File) index(b blockfile.Block) error {
	c := f.contents
	c.last = b
	switch b.Kind() {
	case heartbeatBlock:
		c.heartbeat = b
	case dataBlock, instanceBlock, sweepBlock:
		if b.Kind() == sweepBlock && c.single[seriesOf(b)] == nil {
			c.sweeps = append(c.sweeps, b.Owner())
		}
		c.single[seriesOf(b)] = b
	case runBlock:
		if c.byOwner[b.Owner()] != nil {
			return errors.New("two runs have the same number")
		}
		run, err := f.openRun(b)
		if err != nil {
			return err
		}
		index := &runIndex{run: run}
		c.runs, c.byOwner[b.Owner()] = append(c.runs, index), index
	default:
		if index := c.byOwner[b.Owner()]; index != nil {
			return index.add(b)
		}
	}
	return nil
}

// openRun returns the same run for the same block, so that a viewer keeps its place when the file is thinned.
func (f *File) openRun(b blockfile.Block) (*Run, error) {
	if run := f.known[b.ID()]; run != nil {
		return run, nil
	}
	record, err := unpack[runRecord](b)
	if err != nil {
		return nil, err
	}
	described := f.contents.single[series{instanceBlock, record.Instance}]
	if described == nil {
		return nil, errors.New("a run has no instance")
	}
	in := f.instances[described.ID()]
	if in == nil {
		if in, err = decodeInstance(described, f.contents.single[series{dataBlock, record.Instance}]); err != nil {
			return nil, err
		}
		f.instances[described.ID()] = in
	}
	run, err := newRun(f.Name, record, in)
	if err == nil {
		f.known[b.ID()] = run
	}
	return run, err
}

// publish makes what has been indexed visible.
func (f *File) publish() error {
	c, d := f.contents, new(decoder)
	state := State{CutOff: c.tail.CutOff}
	if c.heartbeat != nil {
		beat, err := unpack[heartbeatRecord](c.heartbeat)
		if err != nil {
			return err
		}
		state.Written, state.Closed = beat.Time, beat.Closed && c.last.Kind() == heartbeatBlock
	}
	var sweeps []sweeplog.Sweep
	for _, owner := range c.sweeps {
		record, err := unpack[sweepRecord](c.single[series{sweepBlock, owner}])
		if err != nil {
			return err
		}
		if sweeps = append(sweeps, d.sweep(record)); d.err != nil {
			return d.err
		}
	}
	var runs []*Run
	present := map[*Run]bool{}
	for _, index := range c.runs {
		if len(index.frames) > 0 {
			index.run.adopt(*index)
			runs = append(runs, index.run)
		}
		present[index.run] = true
	}
	maps.DeleteFunc(f.known, func(_ blockfile.ID, run *Run) bool { return !present[run] })
	f.mu.Lock()
	defer f.mu.Unlock()
	f.runs, f.sweeps, f.state = runs, sweeps, state
	return nil
}

// Runs returns the runs that have a whole frame, in order. There may be none.
func (f *File) Runs() []*Run {
	f.mu.Lock()
	defer f.mu.Unlock()
	return slices.Clip(f.runs)
}

// Sweeps returns the sweeps, in order, as far as they have come.
func (f *File) Sweeps() []sweeplog.Sweep {
	f.mu.Lock()
	defer f.mu.Unlock()
	return slices.Clip(f.sweeps)
}

// State returns what the file said of its writer when it was last read.
func (f *File) State() State {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.state
}
