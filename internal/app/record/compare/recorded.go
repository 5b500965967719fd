package compare

import (
	"github.com/fathom/fathom/internal/app/record/recording"
	"github.com/fathom/fathom/internal/store/fingerprint"
	"github.com/fathom/fathom/models"
)

// Identities gives the [Run.Identity] of recorded runs. It hashes each instance once.
type Identities map[models.Instance]string

// Of returns a run's identity.
func (known Identities) Of(run *recording.Run) string {
	if known[run.Instance] == "" {
		known[run.Instance] = fingerprint.Of(run.Instance)
	}
	return known[run.Instance] + run.Version
}

// Recorded returns the runs that choose takes from each file, at their last frames.
func Recorded(files []*recording.File, choose func(*recording.File) []*recording.Run) (runs []Run, err error) {
	var paths []string
	identities := Identities{}
	for _, file := range files {
		for _, run := range choose(file) {
			last, err := run.At(run.Duration())
			if err != nil {
				return nil, err
			}
			paths = append(paths, file.Name)
			runs = append(runs, Run{
				Snapshot: last.Snapshot, Instance: run.Instance, Identity: identities.Of(run), Options: run.Options,
				Resumed: run.Resumed, Distributed: run.Coordinates, Tree: last.Tree, Describe: run.Model.Describe,
			})
		}
	}
	for i, name := range Names(paths) {
		runs[i].Name = name
	}
	return runs, nil
}
