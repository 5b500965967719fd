package gantt

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui/internal/kit"
)

func load(t *testing.T, text string) models.Instance {
	t.Helper()
	instance, err := instances.Load("-", strings.NewReader(text), instances.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return instance
}

func draw(chart *Chart, width, height int) (*kit.Screen, kit.Canvas) {
	screen := new(kit.Screen)
	c := screen.Blank(kit.Size{Width: width, Height: height})
	chart.Draw(c, 0)
	return screen, c
}

func TestAShortBarHasALetterThatTheKeyExplains(t *testing.T) {
	instance := load(t, `{"problem":"flowshop","job_names":["cake","cookies","bread"],"times":[[2],[2],[16]]}`)
	schedule := models.Schedule{
		{Job: 1, Machine: 1, End: 2}, {Job: 2, Machine: 1, Start: 2, End: 4}, {Job: 3, Machine: 1, Start: 4, End: 20},
	}
	screen, _ := draw(New(instance, schedule, NewColours(kit.FixedColours)), 40, 4)
	want := "machine 1 █C▉█c▉█████████bread█████████▉\n" +
		"          ┬──────────────┬─────────────┬\n" +
		"          0              10           20\n" +
		"C cake  c cookies  · idle               "
	if got := screen.String(); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestNeighboursNeverShareAColour(t *testing.T) {
	const jobs = 60
	instance := load(t, `{"problem":"flowshop","times":[[1]`+strings.Repeat(",[1]", jobs-1)+`]}`)
	random, colours := rand.New(rand.NewPCG(5, 6)), NewColours(kit.FixedColours)
	for range 50 {
		var schedule models.Schedule
		for at, job := range random.Perm(jobs) {
			schedule = append(schedule, models.Row{Job: job + 1, Machine: 1, Start: int64(at), End: int64(at + 1)})
		}
		const margin, cells = len("machine 1 "), 4
		_, c := draw(New(instance, schedule, colours), margin+cells*jobs, 4)
		before := fmt.Sprint(colours.moved)
		for at, row := range schedule {
			colour := c.At(margin+cells*at, 0).Style.Colour
			if colour != colours.Job(row.Job).Colour || colour == c.At(margin+cells*at-1, 0).Style.Colour {
				t.Fatalf("job %d, in place %d, has colour %d", row.Job, at, colour)
			}
		}
		draw(New(instance, schedule[:jobs/2], colours), 80, 4)
		if fmt.Sprint(colours.moved) != before {
			t.Fatal("a job has another colour in a part of the same schedule")
		}
	}
}

func TestAnInstanceNamesItsLanes(t *testing.T) {
	instance := load(t, `{"problem":"assembly","times":[[4,4],[6,6]],"precedences":[[1,2]]}`)
	schedule := models.Schedule{{Job: 1, Machine: 1, Worker: 2, End: 4}, {Job: 2, Machine: 2, Worker: 1, End: 6}}
	screen, c := draw(New(instance, schedule, NewColours(kit.FixedColours)), 26, 5)
	want := "1: worker 2 ███1███▉···· 4\n2: worker 1 █████2█████▉ 6\n"
	if got := screen.String(); !strings.HasPrefix(got, want) || c.At(25, 0).Style.Bold || !c.At(25, 1).Style.Bold {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestTheBarsOfJobsAreLabelledAlike(t *testing.T) {
	for _, c := range []struct {
		instance string
		schedule models.Schedule
		want     []string
	}{{
		`{"problem":"flowshop","times":[[2,18]]}`,
		models.Schedule{{Job: 1, Machine: 1, End: 2}, {Job: 1, Machine: 2, Start: 2, End: 20}},
		[]string{"█1█", "█2█"},
	}, {
		`{"problem":"multiproc","machines":3,"jobs":[{"processing":5,"size":2},{"processing":5,"size":1}]}`,
		models.Schedule{{Job: 1, Machine: 1, End: 5}, {Job: 1, Machine: 2, End: 5}, {Job: 2, Machine: 3, End: 5}},
		[]string{"█×2█", "█×1█"},
	}} {
		chart, screen := New(load(t, c.instance), c.schedule, NewColours(kit.FixedColours)), new(kit.Screen)
		chart.WithJobs = true
		chart.DrawJobs(screen.Blank(kit.Size{Width: 80, Height: 3}), chart.JobsInView())
		for _, want := range c.want {
			if !strings.Contains(screen.String(), want) {
				t.Errorf("no %q in\n%s", want, screen)
			}
		}
	}
}
