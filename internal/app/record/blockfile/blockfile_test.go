package blockfile

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func someBlocks() []Block {
	return []Block{
		New('a', 1, time.Second, []byte("short")), New('b', 2, 0, nil),
		New('c', 3, time.Hour, bytes.Repeat([]byte("long "), 500)), New('d', 4, 0, []byte("last")),
	}
}

func scan(data []byte) (blocks []Block, tail Tail, err error) {
	tail, err = Scan(bytes.NewReader(data), 0, func(b Block) error {
		blocks = append(blocks, b)
		_, err := b.Payload()
		return err
	})
	return blocks, tail, err
}

func TestEveryPrefixHasItsWholeBlocks(t *testing.T) {
	blocks := someBlocks()
	data := Join(blocks)
	for length := range len(data) + 1 {
		want := 0
		for want < len(blocks) && len(Join(blocks[:want+1])) <= length {
			want++
		}
		got, tail, err := scan(data[:length])
		if err != nil || len(got) != want || tail.CutOff != (length != len(Join(got))) {
			t.Fatalf("%d bytes give %d blocks and not %d, %+v, %v", length, len(got), want, tail, err)
		}
		if length < len(FirstLine) {
			continue
		}
		// The zeros may happen to complete a block.
		got, _, err = scan(append(slices.Clip(data[:length]), make([]byte, 4096)...))
		if err != nil || len(got) < want {
			t.Fatalf("%d bytes and then zeros give %d blocks, %v", length, len(got), err)
		}
	}
}

func TestEveryChangedByteIsAnError(t *testing.T) {
	data := Join(someBlocks())
	for at := range data {
		changed := slices.Clone(data)
		changed[at] ^= 0x10
		if _, _, err := scan(changed); err == nil {
			t.Errorf("a change at byte %d passes", at)
		}
	}
}

// withLengths returns a file of one block, whose valid header states these lengths.
func withLengths(b Block, stored, inflated int) []byte {
	b = slices.Clone(b)
	binary.BigEndian.PutUint32(b[storedAt:], uint32(stored))
	binary.BigEndian.PutUint32(b[inflatedAt:], uint32(inflated))
	binary.BigEndian.PutUint32(b[headerSumAt:], crc32.ChecksumIEEE(b[:headerSumAt]))
	return Join([]Block{b})
}

func TestBadFilesFailInLittleMemory(t *testing.T) {
	bomb := New('a', 1, 0, make([]byte, 1<<20))
	stored := len(bomb) - HeaderSize
	for _, c := range []struct {
		data []byte
		want string
	}{
		{[]byte("job,time\nrye,3\nwheat,4\n"), "not a recording"},
		{[]byte("{}"), "not a recording"},
		{[]byte("fathom checkpoint 1\n{}"), "not a recording"},
		{[]byte("fathom recording 12\n"), "has format 12, and this fathom reads up to 1"},
		{[]byte("fathom recording 1\r\n"), "copied as text"},
		{withLengths(bomb, stored, MaxPayload), "claim to hold"},
		{withLengths(bomb, 1<<31, 0), "claim to hold"},
		{withLengths(bomb, stored, 1000), "more than its stated length"},
		{withLengths(bomb, MaxPayload, 0), ""}, // cut off
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		blocks, _, err := scan(c.data)
		runtime.ReadMemStats(&after)
		if c.want == "" && (err != nil || blocks != nil) ||
			c.want != "" && (err == nil || !strings.Contains(err.Error(), c.want)) {
			t.Errorf("want %q, but got %v", c.want, err)
		}
		if used := after.TotalAlloc - before.TotalAlloc; used > 4<<20 {
			t.Errorf("%q took %d bytes", c.want, used)
		}
	}
}

// A mirrored is a log and its mirror, which is flushed by hand.
type mirrored struct {
	*Mirror
	t *testing.T
}

func mirror(t *testing.T, path string) mirrored {
	m, err := Load(path, new(Log))
	check(t, err)
	t.Cleanup(m.release)
	return mirrored{m, t}
}

func (m mirrored) add(blocks ...Block) {
	m.log.Append(blocks...)
	m.flush(false)
}

func (m mirrored) wantFile(blocks []Block) {
	m.t.Helper()
	if data, err := os.ReadFile(m.Path()); !bytes.Equal(data, Join(blocks)) {
		m.t.Errorf("the file has %d bytes and not %d: %v", len(data), len(Join(blocks)), err)
	}
}

func (m mirrored) wantWarning(text string) {
	m.t.Helper()
	if warnings := m.Warnings(); len(warnings) != 1 || !strings.Contains(warnings[0], text) {
		m.t.Errorf("want %q, but got %q", text, warnings)
	}
}

func TestAMirrorContinuesAFileThatIsCutOff(t *testing.T) {
	blocks, path := someBlocks(), filepath.Join(t.TempDir(), "run.rec")
	for length, kept := range map[int]int{0: 0, 5: 0, len(Join(blocks[:1])): 1, len(Join(blocks[:3])) - 1: 2} {
		check(t, os.WriteFile(path, Join(blocks)[:length], 0o600))
		m := mirror(t, path)
		m.add(blocks[kept:]...)
		m.wantFile(blocks)
		m.release()
	}
}

func TestAMirrorCatchesUpAfterAFailure(t *testing.T) {
	blocks, folder := someBlocks(), filepath.Join(t.TempDir(), "runs")
	check(t, os.Mkdir(folder, 0o700))
	m := mirror(t, filepath.Join(folder, "run.rec"))
	m.add(blocks[0])
	check(t, os.RemoveAll(folder))
	m.add(blocks[1])
	m.add(blocks[2])
	m.wantWarning("cannot write the recording")
	check(t, os.Mkdir(folder, 0o700))
	m.add(blocks[3])
	m.wantFile(blocks)
}

func TestAThinnedLogReplacesItsFile(t *testing.T) {
	blocks := someBlocks()
	m := mirror(t, filepath.Join(t.TempDir(), "run.rec"))
	m.add(blocks[:2]...)
	m.log.Remove([]bool{true})
	m.rewriteAt = time.Now().Add(time.Hour) // as after a rename that failed
	m.add(blocks[2])
	m.wantFile(blocks[:3])
	m.rewriteAt = time.Now().Add(-time.Second)
	m.add(blocks[3])
	m.wantFile(blocks[1:])
	m.add(blocks[0])
	m.wantFile(append(blocks[1:], blocks[0]))
}

func TestTwoWritersWithoutALockDoNotShareAFile(t *testing.T) {
	blocks, path := someBlocks(), filepath.Join(t.TempDir(), "run.rec")
	first := mirror(t, path)
	first.add(blocks[0])
	first.release()
	second := mirror(t, path)
	second.add(blocks[1])
	second.release()
	first.add(blocks[2])
	first.wantWarning("another process has written")
	first.wantFile([]Block{blocks[0], blocks[2]})
	second.wantFile(blocks[:2])
}

// FuzzScan repairs the checksums of the first block, so that its lengths and its compression are reached.
func FuzzScan(f *testing.F) {
	for i := range someBlocks() {
		f.Add(concat("", someBlocks()[i:]))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		b := Block(slices.Clone(data))
		if len(b) >= HeaderSize {
			end := min(int64(len(b)), HeaderSize+int64(b.field(storedAt)))
			binary.BigEndian.PutUint32(b[payloadSumAt:], crc32.ChecksumIEEE(b[HeaderSize:end]))
			binary.BigEndian.PutUint32(b[headerSumAt:], crc32.ChecksumIEEE(b[:headerSumAt]))
		}
		file := Join([]Block{b})
		if blocks, tail, err := scan(file); err == nil && !bytes.Equal(Join(blocks), file[:tail.Offset]) {
			t.Errorf("%d blocks are not the first %d bytes", len(blocks), tail.Offset)
		}
		_, _, _ = scan(data)
	})
}
