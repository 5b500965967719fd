package recording

import (
	"errors"
	"runtime"
	"strings"
	"testing"

	"github.com/fathom/fathom/internal/app/record/blockfile"
)

func TestAFrameCannotAskForMuchMemory(t *testing.T) {
	for item, want := range map[string]error{
		"0,": errMalformed, `"",`: errMalformed, "null,": errTooLarge, "{},": errTooLarge,
	} {
		b := blockfile.New(frameBlock, 1, 0, []byte(`{"subsearches":[{},`+strings.Repeat(item, 2*maxObjects)+`{}]}`))
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := unpack[frameRecord](b)
		runtime.ReadMemStats(&after)
		if used := after.TotalAlloc - before.TotalAlloc; !errors.Is(err, want) || used > 20<<20 {
			t.Errorf("a list of %s took %d bytes: %v", item, used, err)
		}
	}
}

func TestLongListsAndBracketsInNamesAreKept(t *testing.T) {
	want := solutionRecord{FoundBy: `"a", [\`, Packed: make([]int32, maxObjects)}
	for range maxObjects / 2 {
		want.Steps = append(want.Steps, `[[{"`)
	}
	b, err := pack(solutionBlock, 1, 0, want)
	check(t, err)
	got, err := unpack[solutionRecord](b)
	check(t, err)
	same(t, "the record", *got, want)
}
