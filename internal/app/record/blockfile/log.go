package blockfile

import (
	"slices"
	"sort"
	"sync"
)

// A Log is a file's blocks in memory. It is safe for concurrent use.
type Log struct {
	mu       sync.Mutex
	blocks   []Block // only appended to or replaced, so readers share it
	serials  []int   // of each block: how many were appended before it
	appended int
	filtered int // how many times blocks have been removed
}

// Append adds blocks, which a reader sees all at once.
func (l *Log) Append(blocks ...Block) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, b := range blocks {
		l.blocks, l.serials = append(l.blocks, b), append(l.serials, l.appended)
		l.appended++
	}
}

// Blocks returns all blocks, in order.
func (l *Log) Blocks() []Block { return l.since(0).blocks }

// Remove removes each block for whose index in [Log.Blocks] dropped is true.
func (l *Log) Remove(dropped []bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	var blocks []Block
	var serials []int
	for i, b := range l.blocks {
		if i >= len(dropped) || !dropped[i] {
			blocks, serials = append(blocks, b), append(serials, l.serials[i])
		}
	}
	l.blocks, l.serials = blocks, serials
	l.filtered++
}

// A suffix is the end of a log at one moment, and the log's counts then.
type suffix struct {
	blocks             []Block
	serials            []int
	appended, filtered int
}

// since returns the remaining blocks from the given serial number on.
func (l *Log) since(serial int) suffix {
	l.mu.Lock()
	defer l.mu.Unlock()
	first := sort.SearchInts(l.serials, serial)
	return suffix{slices.Clip(l.blocks[first:]), l.serials[first:], l.appended, l.filtered}
}

// Join returns the file that holds the blocks.
func Join(blocks []Block) []byte { return concat(FirstLine, blocks) }

func concat(prefix string, blocks []Block) []byte {
	size := len(prefix)
	for _, b := range blocks {
		size += len(b)
	}
	data := append(make([]byte, 0, size), prefix...)
	for _, b := range blocks {
		data = append(data, b...)
	}
	return data
}
