package assembly_test

import (
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/models"
)

// The sample is the paper method's from the first release, which had last-worker and no
// child-bounds, and called its beam random-beam. It stopped at 53. It must never be regenerated.
func TestAReleasedCheckpointOfThePaperMethodResumes(t *testing.T) {
	instance, err := instances.Load("testdata/paper-format-1.json", nil, instances.Options{})
	if err != nil {
		t.Fatal(err)
	}
	config := models.Config{Threads: 2, Resume: "testdata/paper-format-1.checkpoint"}
	result, err := models.Solve(t.Context(), instance, config)
	if err != nil {
		t.Fatal(err)
	}
	if result.Status != engine.Optimal || result.Value != 51 {
		t.Errorf("%s at %d, want the optimum 51", result.Status, result.Value)
	}
}
