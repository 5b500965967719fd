package program

import (
	"errors"
	"fmt"
	"os/exec"
	"runtime"
	"slices"
	"strings"
)

// Python returns the command that runs Python on this machine, or the system's usual one if none is installed.
func Python() string {
	names := []string{"python3", "python"}
	if runtime.GOOS == "windows" {
		// Without Python, the last two exist as shortcuts to the Microsoft Store.
		names = []string{"py", "python", "python3"}
	}
	return names[max(0, slices.IndexFunc(names, installed))]
}

func installed(name string) bool {
	_, err := exec.LookPath(name)
	return err == nil
}

// startError says why a command could not be started, and suggests the one that was probably meant.
func startError(words []string, err error) error {
	if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	var meant []string
	switch name := words[0]; {
	case strings.HasSuffix(name, ".py"):
		meant = append([]string{Python()}, words...)
	case slices.Contains([]string{"python3", "python", "py"}, name) && name != Python() && installed(Python()):
		meant = append([]string{Python()}, words[1:]...)
	case errors.Is(err, exec.ErrDot): // Command Prompt runs a program in the current folder, but Go does not
		meant = append([]string{"./" + name}, words[1:]...)
	default:
		return fmt.Errorf("cannot start %s: %w", name, err)
	}
	return fmt.Errorf("cannot start %s: %w; try --program %s", words[0], err, ShellQuote(Join(meant)))
}
