package cli

import (
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"
)

// roleVariable has the test binary play fathom, a fathom with another model, or a server.
const roleVariable = "FATHOM_TEST_ROLE"

// patience is for a loaded machine; no test here measures speed.
const patience = 30 * time.Second

func play(role string, args ...string) *exec.Cmd {
	process := exec.Command(os.Args[0], args...)
	process.Env = slices.DeleteFunc(os.Environ(), func(entry string) bool { return strings.HasPrefix(entry, "CI=") })
	process.Env = append(process.Env, roleVariable+"="+role, "TERM=xterm-256color")
	return process
}
