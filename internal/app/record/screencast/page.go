package screencast

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	_ "embed" // for the page's own files
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"html"
	"os"

	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/format/palette"
	"github.com/fathom/fathom/internal/format/termsvg"
)

var (
	//go:embed page.html
	pageTemplate string
	//go:embed page.css
	pageStyle string
	//go:embed page.js
	pageScript string
)

// pageData is what page.js reads.
type pageData struct {
	Views     []string    `json:"views"`
	View      int         `json:"view"`     // the one to show first
	Interval  int64       `json:"interval"` // between frames, in milliseconds
	Frames    []pageFrame `json:"frames"`
	Layouts   []layout    `json:"layouts"`
	Rows      []string    `json:"rows"` // as SVG; each is stored once, however many screens have it
	RowHeight int         `json:"rowHeight"`
	Margin    int         `json:"margin"`

	rowIndex map[string]int
}

type pageFrame struct {
	Clock     string `json:"clock"`
	Incumbent string `json:"incumbent,omitempty"`
}

// A layout is the dashboard at one size.
type layout struct {
	Width   int       `json:"width"` // in pixels
	Height  int       `json:"height"`
	Screens [][][]int `json:"screens"` // by frame, view and row: an index into Rows
}

// Page returns a self-contained web page that plays every view.
// It holds the screens at each size, from the smallest up, and shows the largest that is legible.
func (r Replay) Page(sizes ...termsvg.Size) ([]byte, error) {
	frames := r.frames(maxFrames)
	data := pageData{
		Views: r.Views, View: r.View, Interval: interval(frames).Milliseconds(),
		RowHeight: termsvg.RowHeight, Margin: termsvg.Margin, rowIndex: map[string]int{},
	}
	for _, size := range sizes {
		width, height := size.Pixels()
		data.Layouts = append(data.Layouts, layout{Width: width, Height: height})
	}
	for _, frame := range frames {
		data.Frames = append(data.Frames, pageFrame{format.Clock(frame.At), frame.Incumbent})
		for i, size := range sizes {
			views := make([][]int, len(r.Views))
			for v := range views {
				text, err := r.Draw(frame.At, v, size)
				if err != nil {
					return nil, err
				}
				views[v] = data.addRows(termsvg.NewScreen(size, text))
			}
			data.Layouts[i].Screens = append(data.Layouts[i].Screens, views)
		}
	}
	// The page is written with the last screen in it, for a preview that runs no scripts.
	last, err := r.screens(frames[len(frames)-1:], sizes[len(sizes)-1])
	if err != nil {
		return nil, err
	}
	packed, err := data.pack()
	return fillTemplate(r.Title, last[0], packed), err
}

// addRows returns the indices of a screen's rows.
func (d *pageData) addRows(screen termsvg.Screen) []int {
	indices := make([]int, len(screen.Lines))
	for y, line := range screen.Lines {
		index, stored := d.rowIndex[line]
		if !stored {
			index = len(d.Rows)
			d.Rows, d.rowIndex[line] = append(d.Rows, termsvg.Row(line)), index
		}
		indices[y] = index
	}
	return indices
}

// pack returns the data as gzipped JSON in base 64, which has no character that could end an element.
func (d *pageData) pack() (string, error) {
	var packed bytes.Buffer
	compressor := gzip.NewWriter(&packed)
	encoder := json.NewEncoder(compressor)
	encoder.SetEscapeHTML(false)
	err := errors.Join(encoder.Encode(d), compressor.Close())
	return base64.StdEncoding.EncodeToString(packed.Bytes()), err
}

func fillTemplate(title string, screen termsvg.Screen, data string) []byte {
	style := pageStyle + themeRules(palette.Dark) + themeRules(palette.Light)
	// The policy allows the page's own style and script, and nothing else: no request, and no other script.
	policy := fmt.Sprintf("default-src 'none'; style-src '%s'; script-src '%s'; "+
		"img-src data:; base-uri 'none'; form-action 'none'", hash(style), hash(pageScript))
	values := map[string]string{
		"title": html.EscapeString(format.Text(title)), "screen": screen.Inline(), "data": data,
		"policy": policy, "style": style, "script": pageScript,
	}
	return []byte(os.Expand(pageTemplate, func(name string) string { return values[name] }))
}

func themeRules(theme palette.Theme) string {
	scope := "." + theme.Name
	return fmt.Sprintf("%s{--text:%s;--background:%s}\n%s", scope, theme.Text, theme.Background,
		termsvg.CSS(scope, theme))
}

// hash names an inline style or script in a Content-Security-Policy.
func hash(source string) string {
	sum := sha256.Sum256([]byte(source))
	return "sha256-" + base64.StdEncoding.EncodeToString(sum[:])
}
