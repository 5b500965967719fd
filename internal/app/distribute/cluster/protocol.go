// Package cluster distributes one search over machines, through a NATS server.
//
// The coordinator is an ordinary search that lends nodes. A worker reports at short intervals: its
// best solution, its loan's unsearched nodes, and any nodes that it was asked to return. The reply to
// an idle worker's report carries its next loan. The server only passes messages on, and stores nothing.
//
// Correctness does not depend on the server. A loan stays in the coordinator's bound and checkpoint
// until its worker reports that it is done, and is taken back if its worker times out. A worker that
// has lost a loan begins a new search, since its stored dominance states would prune a repeat of that
// loan.
//
// Every message is signed with the token, which is separate from the login to the server. A solution
// is verified before it is accepted. A worker's reports on its loan are trusted.
package cluster

import (
	"encoding/json"
	"errors"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/store/checkpoint"
	"github.com/fathom/fathom/models"
)

// protocolVersion changes with the meaning of any message.
const protocolVersion = 2

// maxPayload limits the nodes, or the piece of an instance, in one message, so that a slow network
// delivers it within a worker's timeout. The link divides it further if the server needs that.
const maxPayload = 600 << 10

// A kind of message is also the last word of its subject.
type kind string

const (
	joinKind     kind = "join"     // a request: joinRequest, joinReply
	instanceKind kind = "instance" // a request: chunkRequest, chunk
	reportKind   kind = "report"   // a request: report, reportReply
	updateKind   kind = "news"     // a stateUpdate, to all workers or to one
	replyKind    kind = "reply"    // an envelope, to the worker that asked
	fragmentKind kind = "fragment" // only for its signature
)

// An envelope holds any reply. Every version reads Refusal, so it can say why it was refused.
type envelope struct {
	Request []byte // the signature of the request, so that no old reply can pass for this one
	Refusal string
	Busy    bool // the coordinator has the request, and will reply later
	Body    json.RawMessage
}

// A joinRequest is a worker's request to join a search.
type joinRequest struct {
	Protocol     int
	Version      string
	Worker, Name string // Worker is a unique ID
	Threads      int
	Fingerprint  string // of the worker's own instance, for a problem that is not built in
	Nonce        string // the same only in a retransmitted request
}

// A joinReply describes the search to join.
type joinReply struct {
	Wait bool // no search is running
	// Membership differs each time that a worker joins, so that its earlier reports are not applied.
	Membership int64

	Session                        string
	Problem, Instance, Fingerprint string
	Native                         bool // the instance can be fetched, as JSON
	Options                        models.Options
	Rules                          []string // in use
	// These determine the model's move encoding.
	Threads int
	Memory  int64

	Heartbeat time.Duration
	News      stateUpdate
}

type chunkRequest struct {
	Session, Worker string
	Offset          int
}

type chunk struct {
	Data []byte
	More bool
}

// A solution is a model's packed solution. Packed may be empty.
type solution struct {
	Objective int64
	Packed    []int32
}

// A stateUpdate is the coordinator's state. Each reply repeats it, so a lost broadcast does no harm.
type stateUpdate struct {
	Session string
	Number  int64 // a sequence number
	Paused  bool
	Over    bool      // this search has ended
	Closed  bool      // and no other will follow
	Best    *solution // if it may be new to the worker
	Asked   bool      // the worker is asked to return some nodes
	Offered bool      // a loan is waiting, so the worker should report now
}

// A report is a worker's heartbeat. A retransmitted report keeps its sequence number.
type report struct {
	Session, Worker    string
	Membership, Number int64
	Nodes              int64 // expanded since it joined
	Ready              bool  // it is prepared, and takes a loan if it has none
	Leaving            bool
	Objective          int64     // of its best solution, which justifies all that it has pruned
	Best               *solution // if that may be new to the coordinator

	Out  []byte   // the unsearched nodes of its loan, if it reports them
	Back [][]byte // nodes of its loan that it returns
	Done bool     // nothing else is left of the loan
}

type reportReply struct {
	News    stateUpdate
	Unknown bool   // the worker is no longer in this search, and must join again
	Loan    []byte // the nodes of its next loan, or nil
}

// encodeNodes writes open nodes as a checkpoint does. It returns nil if they take more than maxBytes.
func encodeNodes(f *engine.Frontier, maxBytes int) []byte {
	saved := checkpoint.Checkpoint{Frontier: engine.Frontier{Dialect: f.Dialect, Steps: f.Steps, Nodes: f.Nodes}}
	data, err := saved.Encode()
	if err != nil || len(data) > maxBytes {
		return nil
	}
	return data
}

func decodeNodes(data []byte) (*engine.Frontier, error) {
	saved, err := checkpoint.Decode(data)
	if err != nil {
		return nil, errors.New("its nodes are corrupt")
	}
	return &saved.Frontier, nil
}
