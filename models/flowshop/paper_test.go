package flowshop_test

import (
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
)

func TestOnlyThePaperFixesDepthAndPool(t *testing.T) {
	for _, c := range []struct {
		instance    string
		method      models.Method
		depth, pool int
	}{
		{"ta001", models.Paper, 5, 32768},
		{"bakery", models.Paper, 2, 32768},
		{"ta001", models.Tuned, engine.Auto, engine.Auto},
	} {
		model, _ := load(t, c.instance).NewModel(models.Options{Method: c.method})
		preset := model.Preset()
		if preset.Strategy != engine.Pool || preset.Depth != c.depth || preset.Pool != c.pool {
			t.Errorf("%s by %s: %+v", c.instance, c.method, preset)
		}
	}
}

// The first release wrote this, with an automatic depth and pool, when it had reached 5713.
func TestAnOldCheckpointResumes(t *testing.T) {
	config := models.Config{Threads: 1, Resume: "testdata/old-paper.checkpoint"}
	result, err := models.Solve(t.Context(), load(t, "testdata/old.json"), config)
	if err != nil || result.Status != engine.Optimal || result.Value != 5691 {
		t.Errorf("%+v, %v", result, err)
	}
}
