//go:build linux || darwin

// Command hunt searches the generators of package shaped for the small instance that a model takes
// longest to solve:
//
//	go run ./tools/hunt -jobs 15 -for 1m -o FOLDER makespan
//
// It samples shapes at random, and then mutates the slowest. Each instance is solved on one thread,
// and all times are processor time, so other programs do not disturb the result. The slowest
// instances are written as instance files. Keep one that shows a new weakness in the folder finds,
// which `go test ./tools/hunt -run '^$' -bench Finds` times.
package main

import (
	"bytes"
	"cmp"
	"context"
	"flag"
	"fmt"
	"log"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"syscall"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/shaped"
	"github.com/fathom/fathom/models"
)

var (
	jobs   = flag.Int("jobs", 15, "the number of jobs")
	budget = flag.Duration("for", time.Minute, "the processor time to spend")
	limit  = flag.Duration("limit", 2*time.Second, "the processor time for one instance")
	seed   = flag.Uint64("seed", 1, "the seed of the search")
	keep   = flag.Int("keep", 5, "how many of the slowest instances to mutate and report")
	folder = flag.String("o", "", "the folder to write those instances to")
)

// A find is one solved instance.
type find struct {
	shape    shaped.Shape
	instance models.Instance
	result   *models.Result
	took     time.Duration
}

func main() {
	log.SetFlags(0)
	flag.Parse()
	generate := generators[flag.Arg(0)]
	if generate == nil || *keep < 1 {
		log.Fatalf("usage: hunt [flags] MODEL, where MODEL is one of %v", slices.Sorted(maps.Keys(generators)))
	}
	finds := hunt(generate)
	unproved := 0
	for _, f := range finds {
		if f.result.StoppedBy != engine.Finished {
			unproved++
		}
	}
	fmt.Printf("%d instances of %d jobs; %d unproved in %v; median %.3f s\n",
		len(finds), *jobs, unproved, *limit, finds[len(finds)/2].took.Seconds())
	for rank, f := range finds[:min(*keep, len(finds))] {
		fmt.Printf("%d. %.2f s, %d nodes, %v\n   %+v\n", rank+1, f.took.Seconds(), f.result.Nodes, f.result, f.shape)
		if *folder != "" {
			name := fmt.Sprintf("%s-%d-%d.json", flag.Arg(0), *jobs, rank+1)
			if err := write(filepath.Join(*folder, name), f.instance); err != nil {
				log.Fatal(err)
			}
		}
	}
}

// hunt returns every instance that it tried, slowest first. It samples for the first half of its
// budget, and mutates in the second.
func hunt(generate generator) (finds []find) {
	random := rand.New(rand.NewPCG(*seed, 0))
	for len(finds) == 0 || processorTime() < *budget {
		shape := shaped.Random(random)
		if len(finds) > 0 && processorTime() > *budget/2 {
			shape = finds[random.IntN(min(*keep, len(finds)))].shape.Mutate(random, 0.2)
		}
		instance, err := generate(shape, *jobs)
		if err != nil {
			log.Fatalf("%v\n%+v", err, shape)
		}
		// A mutation of a parameter that this model ignores gives the same instance.
		same := func(f find) bool { return instances.Fingerprint(f.instance) == instances.Fingerprint(instance) }
		if slices.ContainsFunc(finds[:min(*keep, len(finds))], same) {
			continue
		}
		result, took, err := solve(instance)
		if err != nil {
			log.Fatalf("%v\n%+v", err, shape)
		}
		finds = append(finds, find{shape, instance, result, took})
		slices.SortStableFunc(finds, func(a, b find) int { return cmp.Compare(b.took, a.took) })
	}
	return finds
}

// solve runs the tuned method on one thread, for at most the limit in processor time.
func solve(instance models.Instance) (*models.Result, time.Duration, error) {
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	began := processorTime()
	go func() {
		defer stop()
		for ctx.Err() == nil && processorTime()-began < *limit {
			time.Sleep(20 * time.Millisecond)
		}
	}()
	result, err := models.Solve(ctx, instance, models.Config{Threads: 1})
	return result, processorTime() - began, err
}

func processorTime() time.Duration {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		log.Fatal(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

func write(path string, instance models.Instance) error {
	var text bytes.Buffer
	if err := instances.WriteJSON(&text, instance); err != nil {
		return err
	}
	return os.WriteFile(path, text.Bytes(), 0o644)
}
