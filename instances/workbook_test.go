package instances_test

import (
	"archive/zip"
	"fmt"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/fathom/fathom/instances"
)

func archive(t testing.TB, parts map[string]string) string {
	var data strings.Builder
	writer := zip.NewWriter(&data)
	for name, text := range parts {
		part, err := writer.Create(name)
		if err == nil {
			_, err = part.Write([]byte(text))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := writer.Close(); err != nil {
		t.Fatal(err)
	}
	return data.String()
}

// The styles of a test's workbook, by number.
const (
	dateStyle, dateTimeStyle, clockStyle, elapsedStyle, unitStyle = 1, 2, 3, 4, 5
	// These follow a style inside mc:AlternateContent.
	minutesStyle, foreignStyle, chineseStyle, thaiStyle = 7, 8, 9, 10

	styles = `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[$-409]d\ mmm\ yyyy\ hh:mm;@"/>` +
		`<numFmt numFmtId="165" formatCode="[Red]0 &quot;min&quot;"/><numFmt numFmtId="166" ` +
		`formatCode="0\ &quot;pv&quot;"/></numFmts><cellXfs><xf numFmtId="0"/>` +
		`<xf numFmtId="14"/><xf numFmtId="164"/><xf numFmtId="20"/><xf numFmtId="46"/><xf ` +
		`numFmtId="165"/><mc:AlternateContent><mc:Choice><xf numFmtId="20"/></mc:Choice><mc:Fallback>` +
		`<xf numFmtId="0"/></mc:Fallback></mc:AlternateContent><xf numFmtId="45"/><xf numFmtId="166"/>` +
		`<xf numFmtId="55"/><xf numFmtId="75"/></cellXfs></styleSheet>`
)

// book packs sheets of XML, with settings such as the epoch. A sheet's name is longer than a
// spreadsheet allows, as some programs write them.
func book(t testing.TB, settings string, sheets ...string) string {
	parts := map[string]string{
		"_rels/.rels": `<Relationships><Relationship Type="x/officeDocument" ` +
			`Target="xl/workbook.xml"/></Relationships>`,
		"xl/styles.xml": styles,
		"xl/text.xml":   `<sst><si><r><t>dur</t></r><r><t>ation</t></r><rPh><t>reading</t></rPh></si></sst>`,
	}
	relations := `<Relationship Type="x/styles" Target="styles.xml"/><Relationship Type="x/sharedStrings" ` +
		`Target="/xl/text.xml"/>`
	var list string
	for i, sheet := range sheets {
		list += fmt.Sprintf(`<sheet name="The plan for the week of the %dth of June" r:id="s%[1]d"/>`, i)
		relations += fmt.Sprintf(`<Relationship Id="s%d" Target="s%[1]d.xml"/>`, i)
		parts[fmt.Sprintf("xl/s%d.xml", i)] = sheet
	}
	parts["xl/workbook.xml"] = `<workbook xmlns:r="r">` + settings + "<sheets>" + list + "</sheets></workbook>"
	parts["xl/_rels/workbook.xml.rels"] = "<Relationships>" + relations + "</Relationships>"
	return archive(t, parts)
}

// sheet writes lines of cells with commas between. A cell that begins with < is XML already.
func sheet(before, text, after string) string {
	var rows strings.Builder
	for line := range strings.Lines(text) {
		line, hidden := strings.CutPrefix(strings.TrimSpace(line), "hidden:")
		fmt.Fprintf(&rows, `<row hidden="%t">`, hidden)
		for cell := range strings.SplitSeq(line, ",") {
			if _, err := strconv.ParseFloat(cell, 64); err == nil {
				cell = styled(0, cell)
			} else if !strings.HasPrefix(cell, "<") {
				cell = `<c t="inlineStr"><is><t>` + cell + `</t></is></c>`
			}
			rows.WriteString(cell)
		}
		rows.WriteString("</row>")
	}
	return "<worksheet>" + before + "<sheetData>" + rows.String() + "</sheetData>" + after + "</worksheet>"
}

func styled(style int, value any) string { return fmt.Sprintf(`<c s="%d"><v>%v</v></c>`, style, value) }

func TestTypedCells(t *testing.T) {
	plain := func(text string) string { return book(t, "", sheet("", text, "")) }
	// 46644 is 14 September 2027, which is day 45182 of the other epoch.
	dated := func(day float64) string {
		return sheet("", "p (h),r,d\n5,"+styled(dateTimeStyle, day+6.0/24)+","+styled(dateTimeStyle, day+15.0/24)+
			"\n3,"+styled(dateTimeStyle, day+8.0/24)+","+styled(dateStyle, day), "")
	}
	const origin = "machines 1|origin 2027-09-14 6:00"
	want := oneMachine([4]any{5, 9, 0, 1}, [4]any{3, 18, 2, 1})
	runTrials(t, []trial{
		{"dates", book(t, "", dated(46644)), origin, want, ""},
		{"dates from 1904", book(t, `<workbookPr date1904="1"/>`, dated(45182)), origin, want, ""},
		{
			"clock times", plain("p,r,d\n" + styled(elapsedStyle, 1.25) + "," + styled(clockStyle, 1.0/3) + "," +
				styled(clockStyle, 0.5)),
			"machines 1", oneMachine([4]any{1800, 240, 0, 1}), "",
		},
		{"a unit in the format", plain("p (h),d\n5," + styled(unitStyle, 540) + "\n3," + styled(unitStyle, 240)),
			"machines 1", plainJobs, ""},
		{"shared text", plain(`<c t="s"><v>0</v></c>,d` + "\n5,9\n3,4"), "machines 1", plainJobs, ""},
		{"noise", plain("p,d\n5.0000000000000009,9\n2.9999999999999996,4"), "machines 1", plainJobs, ""},
		{"a formula", plain("p,d,w\n5,9,<c><f>1+1</f><v>2</v></c>\n3,4,7"), "machines 1", weightedJobs, ""},
		{"no value", plain("p,d,w\n5,9,<c><f>1+1</f><v/></c>\n3,4,7"), "machines 1", "",
			`2: under "w", the formula "=1+1"`},
		{
			"0 for no value", book(t, `<calcPr fullCalcOnLoad="1"/>`,
				sheet("", "p,d,w\n5,9,<c><f>1+1</f><v>0</v></c>", "")),
			"machines 1", "", "has no stored value",
		},
		{"no value, unused", plain("p,d,slack\n5,9,<c><f>B2-A2</f></c>\n3,4,"), "machines 1",
			plainJobs, "formulas with no value"},
		{"an error", plain("job,Weld,Paint\na,3," + `<c t="e"><v>#REF!</v></c>`), "", "", `"#REF!"`},
		{"TRUE", plain("job,Weld,Paint,hot\na,3,8," + `<c t="b"><v>1</v></c>` + "\nb,5,2\nc,7,4"), "", shop, `"hot"`},
	})
}

func TestNumberFormats(t *testing.T) {
	// rows writes plainJobs, with each column in a style and a unit that is so many to the day.
	rows := func(header string, workStyle int, workUnit float64, dueStyle int, dueUnit float64) string {
		return book(t, "", sheet("", header+"\n"+styled(workStyle, 5/workUnit)+","+styled(dueStyle, 9/dueUnit)+"\n"+
			styled(workStyle, 3/workUnit)+","+styled(dueStyle, 4/dueUnit), ""))
	}
	inSeconds := oneMachine([4]any{300, 540, 0, 1}, [4]any{180, 240, 0, 1})
	const flags, header = "machines 1", "p (mm:ss),d (mm:ss)"
	iso := func(text string) string { return `<c t="d" s="3"><v>` + text + "</v></c>" }
	runTrials(t, []trial{
		{"mm:ss", rows(header, minutesStyle, 1440, minutesStyle, 1440), flags, inSeconds, ""},
		{"mm:ss typed as h:mm", rows(header, clockStyle, 24, clockStyle, 24), flags, inSeconds, ""},
		{"mm:ss as text", header + "\n0:05:00,9:00\n3:00,00:04:00\n", flags, inSeconds, ""},
		{"mm:ss or hours", header + "\n25:30:00,9:00\n", flags, "", "could be h:mm:ss"},
		{"China and Thailand", rows("p,d", chineseStyle, 1440, thaiStyle, 1440), flags + "|origin 0:00", plainJobs, ""},
		{"an unknown unit", rows("p (h),d", 0, 1, foreignStyle, 24), flags, "", `shows "pv", which is not a unit`},
		{"explained", rows("p (h),d", 0, 1, foreignStyle, 24), flags + "|unit days", plainJobs, "was read as"},
		{"the only unit", rows("p,d", foreignStyle, 1, foreignStyle, 1), flags, plainJobs, ""},
		{"beside none", rows("p,d", foreignStyle, 1, 0, 1), flags, plainJobs, "to be in one unit"},
		{
			"Strict", book(t, "", sheet("", "p,d\n"+iso("00:04:59.99999999999998650")+","+
				iso("2027-09-14T06:09:00.00000020954757925")+"\n"+iso("1899-12-30T00:03:00")+","+
				iso("2027-09-14T06:03:59.99999979045242075"), "")), flags + "|origin 2027-09-14 6:00", plainJobs, "",
		},
	})
}

func TestFormulasThatHoldZero(t *testing.T) {
	formula := func(text, value string) string { return "<c><f>" + text + "</f><v>" + value + "</v></c>" }
	saved := func(text string) string { return book(t, "", sheet("", text, "")) }
	lookup := formula("SUM(X1:X2)", "0.0")
	runTrials(t, []trial{
		{"beside a value", saved("p,d\n" + formula("2+3", "5") + ",9\n" + formula("$B$3-1", "0.0") + ",4"),
			"machines 1", "", `3: under "p", the formula "=$B$3-1"`},
		{"a function", saved("p,d\n" + lookup + "," + formula("4+5", "9") + "\n" + lookup + ",4"),
			"machines 1", "", "recalculate it"},
		{"a true 0", book(t, `<calcPr fullCalcOnLoad="1"/>`, sheet("", "p,d,r\n5,9,"+formula("(A2+4)-B2", "0")+
			"\n3,4,0", "")), "machines 1", plainJobs, ""},
		{"one among values", saved("p,d\n" + formula("X(1)", "5") + ",9\n" + formula("X(2)", "3") + ",4\n" +
			lookup + ",1"), "machines 1",
			oneMachine([4]any{5, 9, 0, 1}, [4]any{3, 4, 0, 1}, [4]any{0, 1, 0, 1}), "row 4 holds 0"},
		{"a likely 0", saved("p,d,r\n5,9," + lookup + "\n3,4,0"), "machines 1", plainJobs, "may never have been"},
	})
}

func TestTheEncodingsOfAWorkbook(t *testing.T) {
	text := `<?xml version="1.0" encoding="UTF-16"?>` +
		sheet("", "job,p,d\n_xD83D__xDE80_,5,9\n&#55357;&#xDE81; é,3,4", "")
	wide := []byte{0xff, 0xfe}
	for _, unit := range utf16.Encode([]rune(text)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	instance, err := read(book(t, "", string(wide)), instances.Options{Machines: 1})
	if err != nil {
		t.Fatal(err)
	}
	if got := fmt.Sprint(instance.Labels().Jobs); got != "[🚀 🚁 é]" {
		t.Errorf("the names are %s", got)
	}
}

func TestTheShapeOfASheet(t *testing.T) {
	const grid = "job,Weld,Paint,old\na,3,8,1\nb,5,2,1\nc,7,4,1"
	whole := sheet("", "job,p,d\nx,5,9\ny,3,4", "")
	runTrials(t, []trial{
		{
			"merged", book(t, "", sheet("", "Plan\np,d,w\n5,9,7\n3,4",
				`<mergeCell ref="A1:C1"/><mergeCell ref="C3:C4"/>`)),
			"machines 1", oneMachine([4]any{5, 9, 0, 7}, [4]any{3, 4, 0, 7}), "",
		},
		{
			"merged text", book(t, "", sheet("", "task,W1,W2,after\na,4 h,,\nb,1 h,2 h,a", `<mergeCell ref="B2:C2"/>`)),
			"", `{"problem":"assembly","times":[[4,4],[1,2]],"precedences":[[1,2]]}`, "",
		},
		{"a hidden row", book(t, "", sheet("", "p,d\n5,9\nhidden:3,4", "")), "machines 1",
			plainJobs, "row 3 is hidden"},
		{"a hidden column", book(t, "", sheet(`<col min="4" max="9" hidden="1"/>`, grid, "")), "",
			shop, `"old" is hidden`},
		{
			"a hidden weight", book(t, "", sheet(`<col min="3" max="3" hidden="1"/>`, "p,d,w\n5,9,2\n3,4,7", "")),
			"machines 1", weightedJobs, "read anyway",
		},
		{"another sheet", book(t, "", sheet("", "Read me", ""), whole), "machines 1", plainJobs, "was ignored"},
		{"a bare &", book(t, "", strings.Replace(whole, ">y<", ">y & z<", 1)), "machines 1", "", "the XML is damaged"},
		{"cut off", book(t, "", whole[:strings.LastIndex(whole, "<row")]), "machines 1", "", "the XML is damaged"},
		{"OpenDocument", archive(t, map[string]string{"content.xml": ""}), "", "",
			"(.ods), which fathom does not read"},
		{"some archive", archive(t, map[string]string{"plan.csv": ""}), "", "", "not a workbook"},
	})
}

func TestLongNumbersStayApartAsNames(t *testing.T) {
	text := "job,p,d\n1.2345678901234568E+16,5,9\n12345678901234571,3,4\n" +
		`<c t="inlineStr"><is><t>1.00000000000000011</t></is></c>,1,1`
	instance, err := read(book(t, "", sheet("", text, "")), instances.Options{Machines: 1})
	if err != nil {
		t.Fatal(err)
	}
	if got := fmt.Sprint(instance.Labels().Jobs); got != "[12345678901234568 12345678901234571 1.00000000000000011]" {
		t.Errorf("the names are %s", got)
	}
}

func TestWideSheetsTakeLittleMemory(t *testing.T) {
	wide := sheet("", strings.Repeat(`<c r="XFD1"><v>1</v></c>`+"\n", 1200), "")
	data := book(t, "", wide, wide, wide, wide, wide, wide)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := read(data, instances.Options{})
	runtime.ReadMemStats(&after)
	if taken := after.TotalAlloc - before.TotalAlloc; err == nil || taken > 50<<20 {
		t.Errorf("it took %d MiB, and gave the error %v", taken>>20, err)
	}
}

func TestTheCellLimitIsForTheWholeWorkbook(t *testing.T) {
	var diagonal strings.Builder
	for i := range 26 * 26 {
		fmt.Fprintf(&diagonal, `<c r="%c%c1"><v>1</v></c>`+"\n", 'A'+i/26, 'A'+i%26)
	}
	sheets := make([]string, 20)
	for i := range sheets {
		sheets[i] = sheet("", diagonal.String(), "")
	}
	runTrials(t, []trial{{"diagonals", book(t, "", sheets...), "", "", "more cells than the limit"}})
}

// workbook has each CSV text on a sheet of its own, some way in from the corner.
func workbook(t testing.TB, texts ...string) string {
	var sheets []string
	for _, text := range texts {
		// The examples quote a cell only for a comma in it.
		text = "\n\n" + strings.NewReplacer(", ", "&#44; ", `"`, "").Replace(text)
		sheets = append(sheets, sheet("", strings.ReplaceAll(text, "\n", "\n,"), ""))
	}
	return book(t, "", sheets...)
}

// The example was written by a spreadsheet library, and not by this file's own helpers.
func TestTheExampleWorkbook(t *testing.T) {
	instance := load(t, "../examples/orders.xlsx")
	const first = `{"processing":3.5,"release":0,"due":10,"weight":40}`
	labels := instance.Labels()
	if !strings.Contains(native(t, instance), first) || labels.When(0) != "2027-03-15 06:00" ||
		instance.Machines() != 2 || len(labels.Account.Notes) > 0 {
		t.Errorf("it reads as %s, with the notes %q", native(t, instance), labels.Account.Notes)
	}
}
