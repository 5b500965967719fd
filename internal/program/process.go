package program

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/fathom/fathom/internal/opt/remote"
)

const (
	maxLine   = 16 << 20 // bytes in a reply
	maxOutput = 4 << 20  // bytes printed during one request
	tailLines = 30       // of output, kept for the message about a crash

	tick = 50 * time.Millisecond
	// grace is how long a process gets to report where it hangs, or to finish dying.
	grace = 500 * time.Millisecond
)

// A process is one running copy of the program. One goroutine at a time may ask it.
type process struct {
	command               *exec.Cmd
	stdin, stdout, stderr *os.File
	replies               *bufio.Reader
	long                  []byte // holds a line that is longer than the reader's buffer
	timeout               time.Duration

	killed  chan struct{} // closed to have the supervisor kill it
	kill    func()
	exited  chan struct{} // closed when the program itself has ended
	drained chan struct{} // closed at the end of its stderr
	gone    chan struct{} // closed when its whole group has been killed

	mu      sync.Mutex
	pending *call        // nil between requests
	ticks   int          // since the request; unlike the clock, they stop while fathom is suspended
	printed int          // bytes, since the request
	verdict error        // why fathom gave up on it
	log     func(string) // takes its stderr; may be nil
	tail    []string
}

// A call says who is waiting for a reply.
type call struct {
	stop  <-chan struct{} // closed if the reply is no longer wanted; may be nil
	print func(string)    // takes the program's output; nil drops it
}

// environment is fathom's own, less its secrets, and with Python made reproducible.
func environment() []string {
	inherited := slices.DeleteFunc(os.Environ(), func(v string) bool {
		v = strings.ToUpper(v) // Windows ignores the case of a name
		return strings.HasPrefix(v, "FATHOM_TOKEN=") || strings.HasPrefix(v, "FATHOM_NATS_")
	})
	// Cached bytecode can hide an edit that is made within a second. On Windows, pipes default to a code page.
	return append(inherited, "FATHOM_PROTOCOL=1", "PYTHONHASHSEED=0", "PYTHONDONTWRITEBYTECODE=1",
		"PYTHONIOENCODING=utf-8")
}

func startProcess(words []string, timeout time.Duration) (*process, error) {
	p := &process{
		command: exec.Command(words[0], words[1:]...), timeout: timeout,
		killed: make(chan struct{}), exited: make(chan struct{}),
		drained: make(chan struct{}), gone: make(chan struct{}),
	}
	p.kill = sync.OnceFunc(func() { close(p.killed) })
	in, stdin, inErr := os.Pipe()
	stdout, out, outErr := os.Pipe()
	stderr, log, logErr := os.Pipe()
	defer closeAll(in, out, log)
	p.stdin, p.stdout, p.stderr, p.replies = stdin, stdout, stderr, bufio.NewReaderSize(stdout, 64<<10)
	p.command.Stdin, p.command.Stdout, p.command.Stderr, p.command.Env = in, out, log, environment()
	err := cmp.Or(inErr, outErr, logErr)
	if err == nil {
		started := make(chan error)
		go p.run(started)
		err = <-started
	}
	if err != nil {
		closeAll(stdin, stdout, stderr)
		return nil, err
	}
	return p, nil
}

func closeAll(files ...*os.File) {
	for _, file := range files {
		_ = file.Close()
	}
}

// run starts the program and waits for it, on one OS thread, since Linux kills it when that thread ends.
func (p *process) run(started chan<- error) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	group, err := startGroup(p.command)
	if started <- err; err != nil {
		return
	}
	go p.readStderr()
	go p.supervise(group)
	_ = p.command.Wait() // its state has the status
	close(p.exited)
}

// supervise enforces the timeout, and cleans up once the program has ended or must end.
func (p *process) supervise(group *group) {
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	for alive := true; alive; {
		select {
		case <-ticker.C:
			p.checkPending(group)
		case <-p.killed:
			alive = false
		case <-p.exited:
			alive = false
		}
	}
	_ = p.command.Process.Kill()
	group.kill()
	<-p.exited
	select {
	case <-p.drained:
	case <-time.After(grace): // a process that left the group holds the pipe
	}
	closeAll(p.stdin, p.stderr)
	close(p.gone)
	time.AfterFunc(grace, func() { closeAll(p.stdout) }) // its last words may still be unread
}

func (p *process) checkPending(group *group) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.pending == nil {
		return
	}
	waited := time.Duration(p.ticks) * tick
	p.ticks++
	select {
	case <-p.pending.stop:
		if waited > tick { // a reply that is nearly there saves starting another process
			p.giveUp(remote.ErrStopped)
		}
	default:
	}
	switch {
	case waited >= p.timeout+grace:
		p.kill()
	case waited >= p.timeout && p.verdict == nil:
		p.verdict = fmt.Errorf("it gave no reply within %v. Is it in an endless loop, or has it not flushed its "+
			"output? If it is only slow, raise --program-timeout", p.timeout)
		group.interrupt() // Python then says where it was
	}
}

// giveUp kills the process for a reason. The caller holds the lock.
func (p *process) giveUp(reason error) {
	p.verdict = cmp.Or(p.verdict, reason)
	p.kill()
}

func (p *process) readStderr() {
	defer close(p.drained)
	for lines := bufio.NewReader(p.stderr); ; {
		line, _, err := lines.ReadLine()
		if err != nil {
			return
		}
		p.mu.Lock()
		log := p.log
		p.mu.Unlock()
		p.output(string(line), len(line)+1, log)
	}
}

// output handles a line that the program printed, which took size bytes.
func (p *process) output(line string, size int, print func(string)) {
	const maxWidth = 300
	line = shorten(strings.ReplaceAll(line, "\t", "    "), maxWidth)
	p.mu.Lock()
	p.tail = append(p.tail[max(0, len(p.tail)+1-tailLines):], line)
	if p.printed += size; p.printed > maxOutput {
		p.giveUp(fmt.Errorf("it printed more than %d MiB without replying. Is there a print in an endless loop? "+
			"The last line was %q", maxOutput>>20, shorten(line, 60)))
	}
	p.mu.Unlock()
	if print != nil {
		print(line)
	}
}

// ask sends a request, which ends in a newline, and returns the reply. After an error the process is
// dead, and the reply is what it said when it was interrupted, or nil.
func (p *process) ask(request []byte, c call) (*reply, error) {
	p.mu.Lock()
	p.pending, p.ticks, p.printed = &c, 0, 0
	if c.print != nil {
		p.log = c.print
	}
	p.mu.Unlock()
	_, _ = p.stdin.Write(request) // if it has died, reading says more
	answer, err := p.readReply(c.print)
	if errors.Is(err, errClosed) {
		err = p.obituary()
	}
	p.mu.Lock()
	p.pending, err = nil, cmp.Or(p.verdict, err)
	p.mu.Unlock()
	if err != nil {
		p.close()
	}
	return answer, err
}

var errClosed = errors.New("it closed its standard output")

func (p *process) readReply(print func(string)) (*reply, error) {
	for {
		line, err := p.readLine()
		if err != nil {
			return nil, err
		}
		answer, err := parseReply(line)
		switch {
		case err != nil:
			return nil, err
		case answer.Print != nil:
			p.output(*answer.Print, len(line), print)
		case p.replies.Buffered() > 0 && answer.Error == nil:
			extra, _ := p.replies.Peek(p.replies.Buffered())
			return nil, fmt.Errorf("it wrote more than one line in reply: %q. %s",
				shorten(string(extra), 60), useStderr)
		default:
			return answer, nil
		}
	}
}

// readLine returns a line that is valid until the next call.
func (p *process) readLine() ([]byte, error) {
	for p.long = p.long[:0]; ; {
		part, err := p.replies.ReadSlice('\n')
		if err == nil && len(p.long) == 0 {
			return part, nil
		}
		switch p.long = append(p.long, part...); {
		case len(p.long) > maxLine:
			return nil, fmt.Errorf("it wrote a line of more than %d MiB, which is the limit", maxLine>>20)
		case err == nil:
			return p.long, nil
		case !errors.Is(err, bufio.ErrBufferFull):
			return nil, errClosed
		}
	}
}

// obituary says how a process ended whose output has closed.
func (p *process) obituary() error {
	cause := errClosed.Error()
	select {
	case <-p.exited:
		cause = "it ended without replying (" + p.command.ProcessState.String() + ")"
	case <-time.After(grace):
	}
	p.close()
	p.mu.Lock()
	defer p.mu.Unlock()
	if len(p.tail) > 0 {
		cause += ". Its last output was:\n" + strings.Join(p.tail, "\n")
	}
	return errors.New(cause)
}

// close kills the process and all that it started, and waits for that.
func (p *process) close() {
	p.kill()
	<-p.gone
}

// shorten cuts text to about limit bytes.
func shorten(text string, limit int) string {
	if len(text) <= limit {
		return text
	}
	return strings.ToValidUTF8(text[:limit], "") + "…"
}

// dismiss is close for a process that has done no wrong. A pending request fails with the reason.
func (p *process) dismiss(reason error) {
	p.mu.Lock()
	p.giveUp(reason)
	p.mu.Unlock()
	<-p.gone
}

// dismissed reports whether fathom has killed the process.
func (p *process) dismissed() bool {
	select {
	case <-p.killed:
		return true
	default:
		return false
	}
}
