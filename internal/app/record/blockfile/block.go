// Package blockfile is the container of a recording: a first line with the format's version, and then
// blocks with checksums. A file is only appended to or replaced whole, so any prefix of it is valid.
package blockfile

import (
	"bufio"
	"bytes"
	"compress/flate"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"strconv"
	"strings"
	"sync"
	"time"
)

// Version is that of the stored format.
const Version = 1

const signature = "fathom recording "

// FirstLine begins every file.
var FirstLine = signature + strconv.Itoa(Version) + "\n"

// The offsets of a header's fields, which are big-endian.
const (
	kindAt       = 0
	ownerAt      = 1
	timeAt       = 5
	storedAt     = 13
	inflatedAt   = 17 // 0 if the payload is not compressed
	payloadSumAt = 21
	headerSumAt  = 25
	// HeaderSize is the length of a block before its payload.
	HeaderSize = 29
)

const (
	// MaxPayload is the maximum length of a payload, compressed or not.
	MaxPayload = 256 << 20
	// maxRatio keeps a reader's memory in proportion to the file. A payload that compresses better is padded.
	maxRatio      = 32
	minCompressed = 512
)

// A Block is a header and a payload, as they are stored. It never changes.
type Block []byte

// A Kind says what a block's payload is.
type Kind byte

var deflaters = sync.Pool{New: func() any {
	deflater, _ := flate.NewWriter(nil, flate.BestSpeed) // it fails only on an invalid level
	return deflater
}}

// New returns a block with a payload of at most [MaxPayload] bytes.
func New(kind Kind, owner int, at time.Duration, payload []byte) Block {
	stored, inflated := payload, 0
	if len(payload) >= minCompressed {
		var packed bytes.Buffer
		deflater := deflaters.Get().(*flate.Writer)
		defer deflaters.Put(deflater)
		deflater.Reset(&packed)
		_, _ = deflater.Write(payload) // a buffer cannot fail
		_ = deflater.Close()
		packed.Write(make([]byte, max(0, len(payload)/maxRatio+1-packed.Len())))
		stored, inflated = packed.Bytes(), len(payload)
	}
	b := append(make([]byte, 0, HeaderSize+len(stored)), byte(kind))
	b = binary.BigEndian.AppendUint32(b, uint32(owner))
	b = binary.BigEndian.AppendUint64(b, uint64(at))
	b = binary.BigEndian.AppendUint32(b, uint32(len(stored)))
	b = binary.BigEndian.AppendUint32(b, uint32(inflated))
	b = binary.BigEndian.AppendUint32(b, crc32.ChecksumIEEE(stored))
	b = binary.BigEndian.AppendUint32(b, crc32.ChecksumIEEE(b))
	return append(b, stored...)
}

func (b Block) field(at int) uint32 { return binary.BigEndian.Uint32(b[at:]) }

// Kind returns what the payload is.
func (b Block) Kind() Kind { return Kind(b[kindAt]) }

// Owner returns the number of the run, instance or sweep that the block belongs to.
func (b Block) Owner() int { return int(b.field(ownerAt)) }

// At returns the block's time on its run's clock.
func (b Block) At() time.Duration { return time.Duration(binary.BigEndian.Uint64(b[timeAt:])) }

// An ID tells blocks apart. It is a header, and so includes the checksum of the payload.
type ID [HeaderSize]byte

// ID returns the block's identity, which is the same in any copy of the file.
func (b Block) ID() ID { return ID(b) }

var inflaters = sync.Pool{New: func() any { return flate.NewReader(nil) }}

// Payload returns the payload, decompressed.
func (b Block) Payload() ([]byte, error) {
	if b.field(inflatedAt) == 0 {
		return b[HeaderSize:], nil
	}
	inflater := inflaters.Get().(io.Reader)
	defer inflaters.Put(inflater)
	_ = inflater.(flate.Resetter).Reset(bytes.NewReader(b[HeaderSize:]), nil) // it cannot fail
	payload := make([]byte, b.field(inflatedAt))
	if _, err := io.ReadFull(inflater, payload); err != nil {
		return nil, errors.New("it cannot be decompressed")
	}
	if _, err := inflater.Read(make([]byte, 1)); !errors.Is(err, io.EOF) {
		return nil, errors.New("it decompresses to more than its stated length")
	}
	return payload, nil
}

// ErrForeign is the error for a file that does not begin as a recording does.
var ErrForeign = errors.New("this is not a recording; --record writes one")

// A Tail is where a scan stopped.
type Tail struct {
	Offset int64 // just after the last whole block, or the first line
	CutOff bool  // part of a block follows
}

// Scan calls visit with each whole block. The input stands at the given offset in its file: 0, or the
// [Tail.Offset] of an earlier scan.
func Scan(input io.Reader, offset int64, visit func(Block) error) (tail Tail, err error) {
	r := bufio.NewReaderSize(input, 64<<10)
	if tail.Offset = offset; offset == 0 {
		if err = readFirstLine(r); err == nil {
			tail.Offset = int64(len(FirstLine))
		}
	}
	for err == nil {
		var b Block
		if b, err = readBlock(r, tail.Offset); err != nil {
			break
		}
		if err := visit(b); err != nil {
			return tail, corrupt(tail.Offset, err)
		}
		tail.Offset += int64(len(b))
	}
	if tail.CutOff = errors.Is(err, io.ErrUnexpectedEOF); tail.CutOff || errors.Is(err, io.EOF) {
		return tail, nil
	}
	return tail, err
}

func corrupt(offset int64, cause error) error {
	return fmt.Errorf("the recording is corrupt in the block at byte %d: %w", offset, cause)
}

func readFirstLine(r *bufio.Reader) error {
	start, err := r.Peek(len(FirstLine))
	switch text := string(start); {
	case text == FirstLine:
		_, err = r.Discard(len(FirstLine))
		return err
	case errors.Is(err, io.EOF) && strings.HasPrefix(FirstLine, text):
		return io.ErrUnexpectedEOF
	case err != nil && !errors.Is(err, io.EOF):
		return err
	}
	start, _ = r.Peek(len(FirstLine) + 8)
	var version int
	if _, err := fmt.Sscanf(string(start), signature+"%d", &version); err != nil || version < Version {
		return ErrForeign
	} else if version == Version {
		return errors.New("the recording is corrupt in its first line; was it copied as text?")
	}
	return fmt.Errorf("this recording has format %d, and this fathom reads up to %d; use a later release",
		version, Version)
}

func readBlock(r *bufio.Reader, offset int64) (Block, error) {
	b := make(Block, HeaderSize)
	if _, err := io.ReadFull(r, b); err != nil {
		return nil, err
	}
	if crc32.ChecksumIEEE(b[:headerSumAt]) != b.field(headerSumAt) {
		return nil, mismatch(r, b, offset)
	}
	stored, inflated := int(b.field(storedAt)), int(b.field(inflatedAt))
	if max(stored, inflated) > MaxPayload || inflated > maxRatio*stored {
		return nil, corrupt(offset, fmt.Errorf("its %d bytes claim to hold %d", stored, max(stored, inflated)))
	}
	// The block grows as it is read, so that a false length costs no memory.
	for left := stored; left > 0; left = HeaderSize + stored - len(b) {
		had := len(b)
		b = append(b, make([]byte, min(left, max(had, 1<<20)))...)
		if _, err := io.ReadFull(r, b[had:]); errors.Is(err, io.EOF) {
			return nil, io.ErrUnexpectedEOF
		} else if err != nil {
			return nil, err
		}
	}
	if crc32.ChecksumIEEE(b[HeaderSize:]) != b.field(payloadSumAt) {
		return nil, mismatch(r, b, offset)
	}
	return b, nil
}

// mismatch explains a wrong checksum. After a crash, a file system may fill the unwritten end of a file
// with zeros. Such a file is cut off, and not corrupt.
func mismatch(r *bufio.Reader, b Block, offset int64) error {
	var err error
	for next := b[len(b)-1]; next == 0; {
		if next, err = r.ReadByte(); err != nil {
			return io.ErrUnexpectedEOF
		}
	}
	return corrupt(offset, errors.New("its checksum is wrong"))
}
