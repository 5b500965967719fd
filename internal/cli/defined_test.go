package cli

import (
	"fmt"
	"math/big"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/fathom/fathom/models"
)

const knapsackSamples = "testdata/knapsack-format-1/"

func TestAStoredKnapsackOpensWhole(t *testing.T) {
	instance := knapsackSamples + "instance.json"
	run("", "check", instance, knapsackSamples+"result.json").want(t, exitResult, "with objective 7.9", "")
	for _, method := range []string{"textbook", "tuned"} {
		got := run("", "solve", instance, "--resume", knapsackSamples+method+".checkpoint")
		got.want(t, exitResult, "objective  7.9\nbound      7.9\n", "")
	}
	run("", "solve", instance, "--capacity", "11", "--resume", knapsackSamples+"tuned.checkpoint").
		want(t, exitFailure, "", "another instance")
}

func TestAStoredTourAndAssignmentOpenWhole(t *testing.T) {
	for problem, optimum := range map[string]string{"tsp": "45", "assignment": "30"} {
		folder := "testdata/" + problem + "-format-1/"
		instance := folder + "instance.json"
		run("", "check", instance, folder+"result.json").want(t, exitResult, "with objective "+optimum, "")
		for _, method := range []string{"textbook", "tuned"} {
			got := run("", "solve", instance, "--resume", folder+method+".checkpoint")
			got.want(t, exitResult, "objective  "+optimum+"\nbound      "+optimum+"\n", "")
		}
	}
}

func TestBenchGivesAMaximumInItsOwnTerms(t *testing.T) {
	run("", "bench", "hike", "--json").want(t, exitResult, `"objective":79,"bound":79,`, " 79 ")
}

func TestCheckFindsFaultsInAnAnswer(t *testing.T) {
	result := run("", "solve", "hike", "--json").stdout
	for want, change := range map[string][2]string{
		"the items weigh 13, and the capacity is 12": {"take rope", "take stove"},
		"is 57, but the result says 79":              {`,"take rope"`, ""},
		"the objective 79 beats the bound 78":        {`"bound": 79`, `"bound": 78`},
		`the status is "optimal", but the bound is`:  {`"bound": 79`, `"bound": 80`},
		"it takes tent twice":                        {"take rope", "take tent"},
	} {
		run(strings.Replace(result, change[0], change[1], 1), "check", "hike", "-").want(t, exitFailure, "", want)
	}
}

// hairs has eight solutions that differ by 1e-15. The best is the last that a search reaches.
type hairs struct{}

func (hairs) Root() int                 { return 1 }
func (hairs) Bound(int) int64           { return -1 }
func (hairs) Label(n int) string        { return fmt.Sprint(n) }
func (hairs) Value(n int) (int64, bool) { return 0, n >= 8 }
func (hairs) ExactValue(n int) *big.Rat { return big.NewRat(-1e15-3*int64(n), 3e15) }

func (hairs) Children(n int) []int {
	if n >= 8 {
		return nil
	}
	return []int{2 * n, 2*n + 1}
}

func TestMergedPartsKeepTheBestOfANearTie(t *testing.T) {
	instance, folder := models.Minimise("hairs", hairs{}), t.TempDir()
	runInstance(instance, "split", "--parts", "2", "-o", folder, "-t", "1").want(t, exitResult, "", "")
	parts := []string{partPath(folder, 1), partPath(folder, 2)}
	for _, part := range parts {
		runInstance(instance, "solve", "--resume", part, "--checkpoint", part).want(t, exitResult, "", "")
	}
	want := fmt.Sprintf(`"exact_objective": "%s"`, hairs{}.ExactValue(15))
	runInstance(instance, "merge", "--json", parts[0], parts[1]).want(t, exitResult, want, "")
	runInstance(instance, "merge", "--json", parts[1], parts[0]).want(t, exitResult, want, "")
}

func TestPicturesReachTheSVGFiles(t *testing.T) {
	folder := t.TempDir()
	solution, tree := filepath.Join(folder, "solution.svg"), filepath.Join(folder, "tree.svg")
	table := "capacity 3\nname,weight,value\n<b>,2,5\nc,2,4\n"
	run(table, "solve", "-", "--method", "textbook", "-o", solution, "--tree", tree).want(t, exitResult, "take <b>", "")
	for path, want := range map[string]string{solution: ">capacity 3<", tree: ">1. the root: bound 7<"} {
		drawn, err := os.ReadFile(path)
		if text := string(drawn); err != nil || !strings.Contains(text, want) || strings.Contains(text, "<b>") {
			t.Errorf("%v; want %s in\n%s", err, want, text)
		}
	}
}
