package instances_test

import (
	"io"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/fathom/fathom/instances"
)

// endless repeats a text for ever.
type endless struct{ text, rest string }

func (e *endless) Read(into []byte) (int, error) {
	if e.rest == "" {
		e.rest = strings.Repeat(e.text, 1<<16/len(e.text)+1)
	}
	n := copy(into, e.rest)
	e.rest = e.rest[n:]
	return n, nil
}

func TestAVastFileIsRejectedBeforeItIsStored(t *testing.T) {
	stream := func(text string) io.Reader {
		return io.MultiReader(strings.NewReader("job,p,d\nx,5,"), &endless{text: text})
	}
	repeated := func(opening, line string, times int) io.Reader {
		return io.MultiReader(strings.NewReader(opening), io.LimitReader(&endless{text: line}, int64(times*len(line))))
	}
	inCell := func(xml string) io.Reader { return strings.NewReader(book(t, "", sheet("", "p,d\n5,"+xml, ""))) }
	longSheet := sheet("", "p,d", "")
	longSheet = strings.Replace(longSheet, "</sheetData>",
		strings.Repeat("<row><c><v>1</v></c><c><v>2</v></c></row>", 100_001)+"</sheetData>", 1)
	var manyFields strings.Builder
	for i := range 100_000 {
		manyFields.WriteString(`"` + strconv.Itoa(i) + `":1,`)
	}
	for _, c := range []struct {
		says string
		file io.Reader
	}{
		{"more lines than", stream("9\n")},
		{"more blank lines than", stream("\n")},
		{":2: there are more characters in one cell", stream("9")},
		{":2: there are more cells or words on one line", stream(",")},
		{":100001: there are more rows", io.LimitReader(stream("9\nx,5,"), 1<<20)},
		{":2: there are more columns", io.LimitReader(stream("9,"), 1<<20)},
		{":2: there are more characters in one cell", io.LimitReader(stream("9 "), 1<<16)},
		{"for a table this long", repeated("job,p,d\n", "x"+strings.Repeat(",5", 99)+"\n", 26_000)},
		{"too many for one instance", repeated("", strings.Repeat("7 ", 100)+"\n", 22_000)},
		{"more names and values", repeated(`{"times":[`, ",", 10_000_001)},
		{"more items", strings.NewReader(`{"problem":"flowshop","times":[` + strings.Repeat("1,", 100_000) + "1]}")},
		{"more fields", strings.NewReader("{" + manyFields.String() + `"a":1}`)},
		{"cells for each job", strings.NewReader("job,p,d" + strings.Repeat(",", 1<<14) + "x\na" +
			strings.Repeat(",1", 1<<14+2))},
		{"levels of nested XML", inCell(strings.Repeat(`<a b="/>"><!-- </a> -->`, 100))},
		{"characters in one cell", inCell("<c><v>" + strings.Repeat("9", 2<<20) + "</v></c>")},
		{"characters in one cell", inCell(strings.Repeat("x", 1<<15))},
		{"more columns", inCell(strings.Repeat("<c/>", 1<<14))},
		{"more rows", strings.NewReader(book(t, "", longSheet))},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := instances.Load("-", c.file, instances.Options{})
		runtime.ReadMemStats(&after)
		taken := (after.TotalAlloc - before.TotalAlloc) >> 20
		if err == nil || !strings.Contains(err.Error(), c.says) || taken > 64 {
			t.Errorf("%s: it took %d MiB, and gave the error %v", c.says, taken, err)
		}
	}
}
