//go:build linux || darwin

package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
)

// A cost is that of one solve.
type cost struct {
	Seconds   float64 // by the result's own clock
	Nodes     int64
	processor float64 // seconds, of the whole process
}

// compareSolves takes the two kinds of solve in turn, and swaps their order in each round,
// so that a drift in the machine's speed falls on both.
func compareSolves(binary string, args []string) error {
	folder, err := os.MkdirTemp("", "watchcost")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	var wall, processor []float64
	fmt.Println("| Round | Plain s | Watched s | Plain CPU s | Watched CPU s | Plain nodes | Watched nodes |")
	fmt.Println("|---|---|---|---|---|---|---|")
	for round := range *rounds {
		costs := map[bool]cost{}
		for _, watched := range []bool{round%2 == 1, round%2 == 0} {
			if costs[watched], err = solve(binary, args, filepath.Join(folder, "result.json"), watched); err != nil {
				return err
			}
		}
		plain, watched := costs[false], costs[true]
		fmt.Printf("| %d | %.3f | %.3f | %.3f | %.3f | %d | %d |\n", round+1,
			plain.Seconds, watched.Seconds, plain.processor, watched.processor, plain.Nodes, watched.Nodes)
		wall = append(wall, 100*(watched.Seconds/plain.Seconds-1))
		processor = append(processor, 100*(watched.processor/plain.processor-1))
	}
	fmt.Printf("\nWatching adds %s to the solve, and %s to its processor time.\n", spread(wall), spread(processor))
	return nil
}

func spread(percents []float64) string {
	return fmt.Sprintf("%.1f %% (median; quartiles %.1f and %.1f)",
		quantile(percents, 0.5), quantile(percents, 0.25), quantile(percents, 0.75))
}

func solve(binary string, args []string, resultFile string, watched bool) (c cost, err error) {
	args = slices.Concat(args, []string{"--output", resultFile})
	program := exec.Command(binary, slices.Concat([]string{"solve", "--quiet"}, args)...)
	if watched {
		program = exec.Command(binary, args...)
		err = watch(program)
	} else {
		program.Stderr = os.Stderr
		err = program.Run()
	}
	if err != nil {
		return c, err
	}
	c.processor = (program.ProcessState.UserTime() + program.ProcessState.SystemTime()).Seconds()
	result, err := os.ReadFile(resultFile)
	if err != nil {
		return c, err
	}
	err = json.Unmarshal(result, &c)
	return c, err
}

var endings = []string{"OPTIMAL", "STOPPED", "INFEASIBLE"}

// watch keeps a dashboard open until its search has ended.
func watch(program *exec.Cmd) (err error) {
	t, err := startTerminal(program)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, t.quit()) }()
	if status, err := t.await(append([]string{"RUNNING"}, endings...)...); err != nil || status != "RUNNING" {
		return err
	}
	if err := t.press(*viewKey); err != nil {
		return err
	}
	_, err = t.await(endings...)
	return err
}
