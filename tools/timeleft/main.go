//go:build unix

// Timeleft measures the estimate of the time left. It records solves once, on one thread and
// against processor time, so that a busy machine does no harm. Scoring replays the records
// through the estimator, so a change to that needs no new solve.
//
//	go run ./tools/timeleft record 60s INSTANCE... > runs.jsonl
//	go run ./tools/timeleft score < runs.jsonl
package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"time"
)

func main() {
	err := errors.New("usage: timeleft record LIMIT INSTANCE... > RUNS, or timeleft score < RUNS")
	switch args := os.Args[1:]; {
	case len(args) >= 3 && args[0] == "record":
		err = recordAll(os.Stdout, args[1], args[2:])
	case len(args) == 1 && args[0] == "score":
		err = scoreAll(os.Stdout, os.Stdin)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func recordAll(out io.Writer, limitText string, sources []string) error {
	limit, err := time.ParseDuration(limitText)
	if err != nil {
		return err
	}
	for _, source := range sources {
		recorded, err := record(source, limit)
		if err != nil {
			return err
		}
		if err := json.NewEncoder(out).Encode(recorded); err != nil {
			return err
		}
	}
	return nil
}

func scoreAll(out io.Writer, in io.Reader) error {
	var runs []run
	for decoder := json.NewDecoder(in); decoder.More(); {
		var next run
		if err := decoder.Decode(&next); err != nil {
			return fmt.Errorf("run %d: %w", len(runs)+1, err)
		}
		if len(next.History) == 0 {
			return fmt.Errorf("run %d has no history", len(runs)+1)
		}
		runs = append(runs, next)
	}
	_, err := io.WriteString(out, score(runs))
	return err
}
