// Package program makes a model of a program in another language, which speaks the line protocol of
// docs/reference/protocol.md. Only the command line may import it: no file or message starts a program.
//
// A [Program] is a command. Each time that it is loaded it gives an [Instance], which is one version of
// its code and data. An instance has a process for each thread, and a spare one.
package program

import (
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/fathom/fathom/internal/store/fingerprint"
	"github.com/fathom/fathom/models"
)

// DefaultTimeout is how long a reply may take, unless the user says otherwise.
const DefaultTimeout = 10 * time.Second

var errReplaced = errors.New("fathom has closed this version of it")

// A Program is a command that answers the protocol. Its fields must not change once it is loaded.
type Program struct {
	Words   []string
	Timeout time.Duration     // for each reply; DefaultTimeout if 0
	Echo    func(line string) // if set, it takes what the program prints, from any goroutine

	mu        sync.Mutex
	processes map[*process]*tree // all that are running
	closed    bool
}

// String returns the command, for display.
func (p *Program) String() string { return strings.Join(p.Words, " ") }

// summary returns the command without the arguments that are not files. It goes into results and recordings,
// which are shared, and an argument may be a password.
func (p *Program) summary() string {
	words, files := slices.Clone(p.Words), p.Files()
	for i, word := range words {
		if i > 0 && !slices.Contains(files, word) {
			words[i] = "..."
		}
	}
	return strings.Join(slices.Compact(words), " ")
}

func (p *Program) echo(line string) {
	if p.Echo != nil {
		p.Echo(line)
	}
}

// An Instance is one version of a program.
type Instance struct {
	models.Instance
	tree *tree
}

// Fingerprint identifies the version in a checkpoint, by its files and by a sample of its replies.
func (in *Instance) Fingerprint() string { return fingerprint.Of(in.Instance) }

// Origin returns what all versions of the program share, and what tells this one's code from another's.
func (in *Instance) Origin() (source any, version string) { return in.tree.program, in.tree.identity }

// Reload loads the program as it is now.
func (in *Instance) Reload() (models.Instance, error) { return in.tree.program.Load() }

// Load starts the program and asks for its root. On success it ends the processes of earlier versions.
func (p *Program) Load() (models.Instance, error) {
	t := &tree{program: p}
	t.spare = &slot{tree: t}
	for i := range t.threads {
		t.threads[i].tree = t
	}
	// The first thread's process starts meanwhile, which halves the wait.
	t.threads[0].process, _ = p.start(t)
	if err := t.load(); err != nil {
		p.end(func(owner *tree) bool { return owner == t })
		return nil, err
	}
	p.end(func(owner *tree) bool { return owner != t })
	name := shorten(cmp.Or(t.about.Name, "program"), maxLabel)
	if t.about.Sense == "max" {
		return &Instance{models.Maximise(name, t), t}, nil
	}
	return &Instance{models.Minimise(name, t), t}, nil
}

// Close ends every process, and waits for that. No more can be started.
func (p *Program) Close() {
	p.mu.Lock()
	p.closed = true
	p.mu.Unlock()
	p.end(func(*tree) bool { return true })
}

func (p *Program) start(owner *tree) (*process, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.closed {
		return nil, errReplaced
	}
	started, err := startProcess(p.Words, cmp.Or(p.Timeout, DefaultTimeout))
	if err != nil {
		return nil, startError(p.Words, err)
	}
	if p.processes == nil {
		p.processes = map[*process]*tree{}
	}
	p.processes[started] = owner
	return started, nil
}

// end kills the processes of the chosen versions.
func (p *Program) end(chosen func(owner *tree) bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	var ending sync.WaitGroup
	for running, owner := range p.processes {
		if chosen(owner) {
			delete(p.processes, running)
			ending.Go(func() { running.dismiss(errReplaced) })
		}
	}
	ending.Wait()
}

// Files returns the files that the command names: its arguments that are files, or else the executable.
// An interpreter is left out, since it differs between machines.
func (p *Program) Files() (paths []string) {
	if len(p.Words) == 0 {
		return nil
	}
	for _, word := range p.Words[1:] {
		if info, err := os.Stat(word); err == nil && info.Mode().IsRegular() {
			paths = append(paths, word)
		}
	}
	// A relative path is the user's own build, whatever its arguments.
	if path, err := exec.LookPath(p.Words[0]); err == nil && (paths == nil || strings.HasPrefix(p.Words[0], ".")) {
		paths = append(paths, path)
	}
	return paths
}

// identify hashes the program's files and its root.
func (p *Program) identify(about *reply) string {
	sum := sha256.New()
	for _, path := range p.Files() {
		if file, err := os.Open(path); err == nil {
			size, _ := io.Copy(sum, file)
			_, _ = fmt.Fprintln(sum, size, file.Close())
		}
	}
	root := about.Node
	_, _ = fmt.Fprintf(sum, "%q %q %q %q %v %v",
		about.Name, about.Sense, about.Version, root.State, root.Bound.float, root.Value.float)
	return fmt.Sprintf("%x", sum.Sum(nil))
}

// askRoot returns a process's checked reply to the first request.
func askRoot(p *process, c call) (*reply, error) {
	about, err := p.ask([]byte(rootRequest), c)
	switch {
	case err != nil && about != nil && about.Error != nil:
		err = fmt.Errorf("%w.\n%w", err, programError(*about.Error))
	case err != nil:
	case about.Error != nil:
		err = programError(*about.Error)
	case about.Sense != "min" && about.Sense != "max":
		err = fmt.Errorf(`the "sense" in its reply must be "min" or "max", not %q`, shorten(about.Sense, 60))
	case about.Node == nil:
		err = errors.New(`its reply has no "node"`)
	}
	return about, err
}

func (t *tree) load() (err error) {
	if t.spare.process, err = t.program.start(t); err != nil {
		return err
	}
	const maxGreeting = 1000 // lines
	greeting := make(chan string, maxGreeting)
	var loaded atomic.Bool
	t.about, err = askRoot(t.spare.process, call{print: func(line string) {
		if !loaded.Load() && len(greeting) < maxGreeting-1 { // room for one from each of its two streams
			greeting <- line
		}
	}})
	loaded.Store(true)
	if err == nil {
		if t.weakest = math.Inf(-1); t.about.Sense == "max" {
			t.weakest = math.Inf(1)
		}
		t.root, err = t.newNode(nil, 0, *t.about.Node)
	}
	if err != nil {
		return fmt.Errorf("the program failed when asked for the root:\n%w", err)
	}
	for len(greeting) > 0 {
		line := <-greeting
		t.greeting = append(t.greeting, line)
		t.program.echo(line)
	}
	t.identity, t.spare.checked = t.program.identify(t.about), true
	t.outside = t.newBrancher(t.spare, call{})
	return nil
}

// A slot holds a process, which starts when it is first needed and serves one search after another.
type slot struct {
	tree    *tree
	mu      sync.Mutex
	process *process // or nil
	checked bool     // it has given the same root as the first
}

func (s *slot) ask(request []byte, c call) (answer *reply, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err = s.prepare(c); err == nil {
		answer, err = s.process.ask(request, c)
	}
	if err != nil && s.process != nil {
		s.process.close()
		s.process, s.checked = nil, false
	}
	return answer, err
}

// prepare makes sure that there is a process, and that it is of the same version as the others.
func (s *slot) prepare(c call) (err error) {
	if s.process == nil || s.process.dismissed() {
		s.checked = false
		if s.process, err = s.tree.program.start(s.tree); err != nil {
			return err
		}
	}
	if s.checked {
		return nil
	}
	about, err := askRoot(s.process, call{stop: c.stop})
	if s.checked = err == nil && s.tree.program.identify(about) == s.tree.identity; err == nil && !s.checked {
		return errors.New("a second copy of it differs from the first. Either its files have changed, and it must " +
			"be solved again, or it makes its data from random numbers without a seed")
	}
	return err
}
