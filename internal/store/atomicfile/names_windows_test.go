package atomicfile

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func TestReplaceWaitsForAReader(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out")
	if err := Replace(path, []byte("old")); err != nil {
		t.Fatal(err)
	}
	reader := must(os.Open(path))
	err := Replace(path, []byte("new"))
	if err == nil || !strings.Contains(err.Error(), "open in another program") ||
		string(must(os.ReadFile(path))) != "old" || len(must(os.ReadDir(filepath.Dir(path)))) != 1 {
		t.Errorf("while it stays open: %v", err)
	}
	time.AfterFunc(100*time.Millisecond, func() { _ = reader.Close() })
	if err := Replace(path, []byte("new")); err != nil || string(must(os.ReadFile(path))) != "new" {
		t.Errorf("when it is soon closed: %v", err)
	}
}

func TestImpossibleNamesAreFoundBeforeASolve(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, name := range []string{"plan 12:30.csv", "why?.json", `"plan".svg`, "com7", "nul.csv"} {
		if name == "nul.csv" && filepath.IsLocal(name) {
			continue // Windows 11 allows it
		}
		if CheckWritable(name) == nil {
			t.Errorf("%s passes as writable", name)
		}
	}
	for _, name := range []string{"NUL", "console.csv", "Zoë's plan.csv", must(filepath.Abs("plan.csv"))} {
		if err := CheckWritable(name); err != nil {
			t.Error(err)
		}
	}
}
