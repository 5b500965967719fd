package shell_test

import (
	"bytes"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/fathom/fathom/internal/app/record/blockfile"
	"github.com/fathom/fathom/internal/app/record/recording"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/shell"
	"github.com/fathom/fathom/tui/internal/view"
)

// jsonValue matches a number, a string or a list of numbers, with the punctuation before it.
var jsonValue = regexp.MustCompile(`[:,\[](-?[\d.]+|true|"[^"]*"[,\]}]|\[[-\d,]*\])`)

// FuzzReplay changes one value in the stored sample of a recording. If the reader accepts that, every view
// must draw it, and as text.
func FuzzReplay(f *testing.F) {
	var sample []blockfile.Block
	data := must(os.ReadFile("../../../internal/app/record/recording/testdata/format-1.rec"))
	must(blockfile.Scan(bytes.NewReader(data), 0, func(b blockfile.Block) error {
		if sample = append(sample, b); b.Kind() == 'R' {
			f.Add(uint(len(sample)-1), uint(1), `"another release"`)
		}
		return nil
	}))
	f.Fuzz(func(t *testing.T, index, place uint, value string) { replayChanged(t, sample, index, place, value) })
}

func replayChanged(t *testing.T, sample []blockfile.Block, index, place uint, value string) {
	blocks := slices.Clone(sample)
	changed := &blocks[index%uint(len(blocks))]
	owner, payload := changed.Owner(), must(changed.Payload())
	values := jsonValue.FindAllSubmatchIndex(payload, -1)
	from, to := values[place%uint(len(values))][2], values[place%uint(len(values))][3]
	if payload[from] == '"' {
		to--
	}
	payload = slices.Concat(payload[:from], []byte(value), payload[to:])
	*changed = blockfile.New(changed.Kind(), owner, changed.At(), payload)
	// For speed, only the block's own run stays, or else the next.
	next := slices.IndexFunc(blocks, func(b blockfile.Block) bool { return b.Kind() == 'R' && b.Owner() >= owner })
	kept := blocks[next].Owner()
	blocks = slices.DeleteFunc(blocks, func(b blockfile.Block) bool { return b.Kind() == 'R' && b.Owner() != kept })
	file, err := recording.Read("fuzzed", blockfile.Join(blocks))
	if err != nil || len(file.Runs()) == 0 {
		return
	}
	if result, err := file.Runs()[0].Result(); err == nil && strings.Contains(result.Text(), "\x1b") {
		t.Errorf("the result is %q", result.Text())
	}
	still, err := shell.NewStill([]*recording.File{file}, false)
	for i := 0; i < 7 && err == nil; i++ {
		tab := view.Key(strconv.Itoa(i + 1))
		err = still.Draw(file.Runs()[0].Duration(), kit.Size{Width: 120, Height: 36}, tab, "down")
		if still.Failure() != nil || strings.Contains(still.Text(), "\x1b") {
			t.Fatalf("%v in %q", still.Failure(), still.Text())
		}
	}
}
