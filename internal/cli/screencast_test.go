package cli

import (
	"compress/gzip"
	"encoding/base64"
	"encoding/json"
	"encoding/xml"
	"errors"
	"io"
	"regexp"
	"strings"
	"testing"
)

// pageContents unpacks the screens of a page.
func pageContents(t *testing.T, path string) (data struct {
	Views, Rows []string
	View        int
	Layouts     []struct{ Screens [][][]int }
}) {
	t.Helper()
	packed := regexp.MustCompile(`application/gzip">([^<]*)`).FindStringSubmatch(string(content(t, path)))
	unpacked, err := gzip.NewReader(base64.NewDecoder(base64.StdEncoding, strings.NewReader(packed[1])))
	check(t, err)
	check(t, json.NewDecoder(unpacked).Decode(&data))
	return data
}

// svgText returns the text of some markup, which must hold nothing but a drawing.
func svgText(t *testing.T, markup string) string {
	t.Helper()
	var text strings.Builder
	drawing := regexp.MustCompile(`^(svg|style|g|text|tspan|path|rect|circle)$`)
	for decoder := xml.NewDecoder(strings.NewReader(markup)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return text.String()
		}
		check(t, err)
		if element, ok := token.(xml.StartElement); ok && !drawing.MatchString(element.Name.Local) {
			t.Fatalf("there is an element %s", element.Name.Local)
		} else if characters, ok := token.(xml.CharData); ok {
			text.Write(characters)
		}
	}
}

func TestAReplayIsSharedWithItsNamesAsText(t *testing.T) {
	const name = "</script><b>&"
	t.Chdir(t.TempDir())
	run("job,a,b\n"+name+",3,4\nbell\x1b]0;,2,5\nrye,6,1\n", "solve", "-", "-t", "1", "--record", "a.rec").
		want(t, 0, "optimal", "")
	got := run("", strings.Fields("replay a.rec -o a.html -o a.cast -o a.svg --figure dashboard --view instance")...)
	if got != (outcome{}) {
		t.Fatalf("%+v", got)
	}
	page := pageContents(t, "a.html")
	if len(page.Views) != 7 || page.Views[page.View] != "Instance" || len(page.Layouts) != 2 {
		t.Errorf("the page has the views %v, starts with %d and has %d sizes", page.Views, page.View, len(page.Layouts))
	}
	var cast strings.Builder
	for _, line := range strings.Split(strings.TrimSpace(string(content(t, "a.cast"))), "\n")[1:] {
		var event [3]any
		check(t, json.Unmarshal([]byte(line), &event))
		cast.WriteString(event[2].(string))
	}
	for kind, text := range map[string]string{
		"page": svgText(t, strings.Join(page.Rows, "")), "cast": cast.String(),
		"animation": svgText(t, string(content(t, "a.svg"))),
	} {
		if !strings.Contains(text, name) || !strings.Contains(text, "OPTIMAL") || strings.Contains(text, "\x1b]") {
			t.Errorf("the %s shows %q", kind, text)
		}
	}
	if strings.Contains(string(content(t, "a.html")), "<b>") {
		t.Error("the page's last screen has a name as markup")
	}

	run("", strings.Fields("replay a.rec a.rec -o two.html --size 100x30")...).want(t, 0, "", "")
	page = pageContents(t, "two.html")
	if view, rows := page.Views[page.View], len(page.Layouts[0].Screens[0][0]); view != "Tune" || rows != 30 {
		t.Errorf("a page of two files starts in %s, with %d rows", view, rows)
	}
	for flags, want := range map[string]outcome{
		"-o b.cast --view 8":     {2, "", "choose one of search, tree"},
		"-o b.cast --size 10x10": {2, "", "from 80x24 to 240x80"},
		"-o b.cast --keys zz":    {2, "", "blanks between"},
		"-o no/b.html":           {1, "", "cannot write no/b.html"},
		"--view tree":            {0, "optimal", "--view does nothing"},
	} {
		run("", strings.Fields("replay a.rec "+flags)...).want(t, want.status, want.stdout, want.stderr)
	}
}
