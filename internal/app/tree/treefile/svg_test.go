package treefile_test

import (
	"encoding/xml"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/internal/app/tree/treefile"
	"github.com/fathom/fathom/models"
)

type drawing struct {
	Width int        `xml:"width,attr"`
	Texts []string   `xml:"text"`
	Edges []struct{} `xml:"path"`
	Nodes []struct {
		Rects []struct {
			X     int `xml:"x,attr"`
			Y     int `xml:"y,attr"`
			Width int `xml:"width,attr"`
		} `xml:"rect"`
		Texts []string `xml:"text"`
	} `xml:"g"`
}

func draw(t *testing.T, plan session.Plan) (d drawing, last *engine.Snapshot) {
	t.Helper()
	run := must(plan.Watch())
	last = must(run.Search.Wait())
	svg := treefile.Picture{
		Title: report.Heading(plan.Instance), Tree: run.Log.Tree(), Describe: run.Model.Describe,
		Objective: report.Objective(plan.Instance), Last: last,
	}.SVG()
	if err := xml.Unmarshal(svg, &d); err != nil || len(d.Edges) != len(d.Nodes)-1 {
		t.Fatalf("%v in %s", err, svg)
	}
	rights := map[int][][2]int{}
	for _, n := range d.Nodes {
		r := n.Rects[0]
		overlaps := func(other [2]int) bool { return other[0] < r.X+r.Width && r.X < other[1] }
		if r.X < 0 || r.X+r.Width > d.Width || slices.ContainsFunc(rights[r.Y], overlaps) {
			t.Fatalf("the box %+v is hidden", n)
		}
		rights[r.Y] = append(rights[r.Y], [2]int{r.X, r.X + r.Width})
	}
	return d, last
}

func TestEveryNodeIsDrawnAndNamesStayText(t *testing.T) {
	const name = `</text><script>&"`
	const table = "job,M1,M2\n\"</text><script>&\"\"\",3,1\n\x1b[2J\uffff,1,4\nc,2,2\n"
	plan := session.Plan{Instance: must(instances.Load("-", strings.NewReader(table), instances.Options{}))}
	plan.Options.Disable = []string{"position-bound", "shortest-first", "beam", "local-search"}
	plan.Config.Settings.Threads = 1
	d, last := draw(t, plan)
	var texts []string
	for _, n := range d.Nodes {
		texts = append(texts, n.Texts...)
	}
	if int64(len(d.Nodes)) != last.Made || !slices.Contains(texts, name) || !slices.Contains(texts, "best 19") {
		t.Errorf("%d nodes are drawn as %q", last.Made, texts)
	}
}

func TestALargeTreeSaysWhatItLeavesOut(t *testing.T) {
	plan := treePlan("flowshop", 14, models.Paper, engine.Settings{Threads: 1, Strategy: engine.Steal})
	plan.Config.Limits.Nodes = 2000
	part := regexp.MustCompile(`the first (3 9\d\d|4 000) of`) // a node's children are kept all or none
	if d, _ := draw(t, plan); !part.MatchString(d.Texts[0]) || len(d.Nodes) > 3000 {
		t.Errorf("%d boxes under the title %q", len(d.Nodes), d.Texts[0])
	}
}
