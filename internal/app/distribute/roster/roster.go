// Package roster describes a coordinator's workers for display. It is separate from package cluster,
// so that a program with only the dashboard does not link a message server.
package roster

// A Roster is a coordinator's workers at one moment. It is immutable.
type Roster struct {
	// Command is what a worker runs to join. It may hold a generated token, so it must never be stored.
	Command  string `json:"-"`
	Machines []Machine
	Waiting  int       // loans that no worker has taken yet
	Unshared *Unshared // nil while the workers can help with all of the work
	Events   []Event   // the latest
	Skipped  int       // the number of earlier events that were dropped
}

// Unshared describes a subsearch that does the work on the coordinator, where workers cannot join it.
type Unshared struct{ Rule string }

// Why says what the workers cannot do.
func (u Unshared) Why() string {
	return "workers cannot help with " + u.Rule + ": it keeps its nodes on this machine, and only the tree is shared"
}

// An Event is a line for a log. It may hold untrusted text from a worker.
type Event struct {
	Text    string
	Warning bool // something was rejected or lost
}

// A Machine is one worker. Its name comes from the worker, and may hold any characters.
type Machine struct {
	Name    string
	Threads int
	State   State
	Nodes   int64
	Rate    float64 // recent nodes per second; 0 while the search is paused, and once it has ended
	Parts   int     // loans that it has finished
	Open    int     // nodes in its current loan, as last reported
}

// A State is what a worker is doing.
type State string

// The states.
const (
	Preparing State = "preparing"
	Waiting   State = "waiting for work"
	Searching State = "searching"
)
