//go:build unix

package screencast

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"
)

// A browser is one tab of headless Chromium. It is driven by the DevTools protocol over pipes, not a socket.
type browser struct {
	t        *testing.T
	commands *os.File
	replies  *bufio.Reader
	session  string
	lastID   int
	events   map[string][]json.RawMessage // their parameters, by method
}

type object = map[string]any

func startBrowser(t *testing.T) *browser {
	program, err := exec.LookPath("chromium")
	if err != nil || testing.Short() {
		t.Skip("it needs chromium, and takes seconds")
	}
	// The sandbox is not available in a container, and the only page is the test's own.
	chromium := exec.CommandContext(t.Context(), program,
		"--headless", "--no-sandbox", "--disable-gpu", "--no-first-run",
		"--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-proxy-server",
		"--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
		"--remote-debugging-pipe", "--user-data-dir="+t.TempDir(), "about:blank")
	theirCommands, commands := pipe(t)
	replies, theirReplies := pipe(t)
	chromium.ExtraFiles = []*os.File{theirCommands, theirReplies}
	chromium.Env = append(os.Environ(), "HOME="+t.TempDir())
	// With this, Wait also waits for the helper processes, which write to the profile.
	chromium.Stderr = io.Discard
	chromium.Cancel, chromium.WaitDelay = commands.Close, 30*time.Second // it exits when the pipe closes
	if err := chromium.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = chromium.Wait() })
	_, _ = theirReplies.Close(), replies.SetDeadline(time.Now().Add(5*time.Minute))

	b := &browser{t: t, commands: commands, replies: bufio.NewReader(replies), events: map[string][]json.RawMessage{}}
	target := b.call("Target.createTarget", object{"url": "about:blank"})["targetId"]
	b.session, _ = b.call("Target.attachToTarget", object{"targetId": target, "flatten": true})["sessionId"].(string)
	for _, domain := range []string{"Network", "Runtime", "Log", "Page"} {
		b.call(domain+".enable", nil)
	}
	return b
}

func pipe(t *testing.T) (reader, writer *os.File) {
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _, _ = reader.Close(), writer.Close() })
	return reader, writer
}

// call sends a command and returns its result. It collects the events that come meanwhile.
func (b *browser) call(method string, params object) object {
	b.t.Helper()
	b.lastID++
	command, _ := json.Marshal(struct {
		ID      int    `json:"id"`
		Method  string `json:"method"`
		Params  object `json:"params,omitempty"`
		Session string `json:"sessionId,omitempty"`
	}{b.lastID, method, params, b.session})
	if _, err := b.commands.Write(append(command, 0)); err != nil {
		b.t.Fatal(err)
	}
	for {
		var reply struct {
			ID            int
			Method        string
			Params        json.RawMessage
			Result, Error object
		}
		message, err := b.replies.ReadBytes(0)
		if err == nil {
			err = json.Unmarshal(message[:len(message)-1], &reply)
		}
		if err != nil || reply.Error != nil {
			b.t.Fatal(method, err, reply.Error)
		}
		if reply.ID == b.lastID {
			return reply.Result
		}
		b.events[reply.Method] = append(b.events[reply.Method], reply.Params)
	}
}

// open saves a page in a file, and returns its URL once it has loaded.
func (b *browser) open(page []byte) string {
	path := filepath.Join(b.t.TempDir(), "run.html")
	if err := os.WriteFile(path, page, 0o644); err != nil {
		b.t.Fatal(err)
	}
	b.call("Page.navigate", object{"url": "file://" + path})
	b.await(`location.protocol == "file:" && document.readyState == "complete"`)
	return "file://" + path
}

// eval returns the value of a JavaScript expression, or of its promise, as text.
func (b *browser) eval(expression string) string {
	b.t.Helper()
	reply := b.call("Runtime.evaluate", object{"expression": expression, "awaitPromise": true, "returnByValue": true})
	if reply["exceptionDetails"] != nil {
		b.t.Fatal(expression, reply)
	}
	return fmt.Sprint(reply["result"].(object)["value"])
}

func (b *browser) await(condition string) {
	b.t.Helper()
	for b.eval(condition) != "true" { // until the pipe's deadline
		time.Sleep(20 * time.Millisecond)
	}
}

func (b *browser) press(keys ...string) {
	for _, key := range keys {
		b.call("Input.dispatchKeyEvent", object{"type": "keyDown", "key": key})
	}
}

// click presses the mouse on an element, at a fraction of its width.
func (b *browser) click(selector string, fraction float64) {
	b.t.Helper()
	var x, y float64
	_, _ = fmt.Sscan(b.eval(fmt.Sprintf(`{ const box = document.querySelector(%q).getBoundingClientRect();
		(box.x + %g * box.width) + " " + (box.y + box.height / 2) }`, selector, fraction)), &x, &y)
	for _, action := range []string{"mousePressed", "mouseReleased"} {
		b.call("Input.dispatchMouseEvent", object{"type": action, "x": x, "y": y, "button": "left", "clickCount": 1})
	}
}

func (b *browser) resize(width, height int) {
	b.call("Emulation.setDeviceMetricsOverride",
		object{"width": width, "height": height, "deviceScaleFactor": 1, "mobile": false})
	b.eval(`new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))`)
}
