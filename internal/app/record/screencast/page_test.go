//go:build unix

package screencast

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
)

// The expressions for what the page shows.
const (
	firstRow = `document.querySelector("#screen g").textContent.trim()`
	atEnd    = `slider.value == slider.max && play.textContent == "Play"`
)

// TestThePageInChromium is one test with several parts, since most of its time goes on starting the browser.
func TestThePageInChromium(t *testing.T) {
	b := startBrowser(t)
	page, err := countingReplay(21, 8).Page(small, large)
	if err != nil {
		t.Fatal(err)
	}
	b.resize(1920, 1080)
	url := b.open(page)
	b.await(`!controls.hidden`)
	checkControls(b)
	checkNamesStayText(b)
	checkLayout(b)

	requests := b.events["Network.requestWillBeSent"]
	if len(requests) != 1 || !strings.Contains(string(requests[0]), url) {
		t.Errorf("the requests are %s, want only the page", requests)
	}
	if errors := append(b.events["Runtime.exceptionThrown"], b.events["Log.entryAdded"]...); errors != nil {
		t.Errorf("the console has %s", errors)
	}
	checkPolicy(b)
}

func (b *browser) want(expression, want string) {
	b.t.Helper()
	if got := b.eval(expression); got != want {
		b.t.Errorf("%s is %q, want %q", expression, got, want)
	}
}

func checkControls(b *browser) {
	b.click("#slider", 0.5)
	b.want(firstRow, "view 1 at 10s in 120")
	b.want(`counter.textContent + play.textContent`, "11 / 21Play")
	b.click("#views button", 0.5)
	b.want(firstRow, "view 0 at 10s in 120")
	b.click("#screen g:nth-child(3) text", 0.5) // a tab of the dashboard
	b.want(firstRow, "view 1 at 10s in 120")
	b.want(`[...marks.children].map(mark => mark.title + " " + mark.style.left)`, "[14 at 0:07.0 35% 6 at 0:15.0 75%]")
	b.click("#marks .mark", 0.5)
	b.want(firstRow, "view 1 at 7s in 120")
	for _, c := range []struct{ keys, want string }{
		{"3 n n", "view 2 at 15s in 120"}, {"p ArrowLeft", "view 2 at 6s in 120"},
		{"End ArrowRight PageUp 9", "view 2 at 10s in 120"}, {"Home z", "view 2 at 0s in 80"},
	} {
		b.press(strings.Fields(c.keys)...)
		b.want(firstRow, c.want)
	}
	b.press("PageDown", "+", "+", "+", "+", "z", " ")
	b.want(`speed.value`, "8")
	b.await(atEnd)
	b.want(firstRow, "view 2 at 20s in 120")

	const background = `getComputedStyle(document.body).backgroundColor`
	before := b.eval(background)
	if b.click("#light", 0.5); b.eval(background) == before {
		b.t.Errorf("the background is %s in both themes", before)
	}
}

func checkNamesStayText(b *browser) {
	b.want(`document.title`, markup+`\u2028\x1b[2J – fathom`)
	b.want(`document.querySelector("#screen g:nth-child(2)").textContent.trim()`, markup)
	b.want(`views.lastChild.textContent`, markup)
	b.want(`[document.querySelectorAll("img, image").length, document.scripts.length]`, "[0 2]")
	b.eval(`views.lastChild.textContent = "Instance"`) // too long a name for the layout
}

func checkLayout(b *browser) {
	// After lines, braille, a block and wide characters, "xx" is in columns 16 and 17, even in a proportional font.
	b.want(`{ const text = document.querySelector("#screen .bold"); text.style.font = "11px serif";
		[text.getStartPositionOfChar(0).x / 9, text.getEndPositionOfChar(1).x / 9].map(Math.round) }`, "[16 18]")
	for _, size := range [][2]int{{320, 568}, {1024, 768}, {3840, 2160}} {
		b.resize(size[0], size[1])
		b.want(`[...document.querySelectorAll("svg, button, input, select")].filter(element => {
			const box = element.getBoundingClientRect();
			return box.left < 0 || box.top < 0 || box.right > innerWidth || box.bottom > innerHeight;
		}).map(element => element.outerHTML)`, "[]")
	}
}

// checkPolicy has the page make requests, as a flaw in its script might, to a server that the test starts.
func checkPolicy(b *browser) {
	server := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, request *http.Request) {
		b.t.Errorf("the policy allowed a request for %s", request.URL)
	}))
	defer server.Close()
	b.want(fmt.Sprintf(`new Promise(done => {
		const blocked = [];
		document.onsecuritypolicyviolation = event =>
			blocked.push(event.effectiveDirective) == 3 && done(blocked.sort());
		setTimeout(() => done(blocked), 60000);
		fetch("%s/fetch").catch(() => {});
		document.body.insertAdjacentHTML("beforeend", '<img src="%[1]s/image" onerror="0">');
	})`, server.URL), "[connect-src img-src script-src-attr]")
}
