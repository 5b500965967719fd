package player_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/fathom/fathom/internal/app/lesson"
	"github.com/fathom/fathom/tui/internal/shell"
	"github.com/fathom/fathom/tui/internal/tuitest"
)

func TestEveryLesson(t *testing.T) {
	for i, taught := range lesson.All {
		if testing.Short() && taught.Name == "columns" {
			continue // its pricing is slow under the race detector
		}
		plan, err := taught.Stops[0].Setup.Plan()
		if err != nil {
			t.Fatal(err)
		}
		r := tuitest.New(t, plan, shell.Options{Lesson: &lesson.All[i]})
		r.Resize(120, 36)
		for stop := range taught.Stops {
			r.Await("caption", func() bool { return !strings.Contains(r.Text(), "Enter hurries") })
			title := fmt.Sprintf("%d of %d", stop+1, len(taught.Stops))
			if text := r.Text(); !strings.Contains(text, title) || strings.Contains(text, "%!") {
				t.Errorf("%s, stop %s:\n%s", taught.Name, title, text)
			}
			r.WantWhole(taught.Name)
			r.Send(shell.Task(func() { r.Press("enter") }))
			r.Await("start", func() bool { return !r.State().Starting })
			if strings.Contains(r.Text(), "Enter hurries") {
				r.Send(shell.Task(func() { r.Press("enter") }))
			}
		}
		r.Want("", "That was the lesson")
	}
}
