package treefile

import (
	"fmt"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/tree/treelog"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/format/figure"
)

// StepCaption is in the caption of every picture of [Picture.Steps].
const StepCaption = ">Step "

// Steps draws the tree before the first node is taken, and then after each, for slides. The pictures
// have one size, and a node keeps its place in all of them. They end before the tree outgrows
// maxUnfolded nodes.
func (p Picture) Steps() (pictures [][]byte) {
	frames := p.frames()
	final := frames[len(frames)-1]
	_, shapes := final.boxes()
	all := final.gallery()
	for step, frame := range frames {
		boxes, _ := frame.boxes()
		for i := range boxes {
			boxes[i].current = step > 0 && frame.Tree.Nodes[i].Turn == step
		}
		beside := frame.gallery()
		for _, later := range all[len(beside):] {
			beside = append(beside, &figure.Figure{Width: later.Width, Height: later.Height})
		}
		pictures = append(pictures, draw(boxes, shapes, p.Title, p.caption(frame, step), beside))
	}
	return pictures
}

func (p Picture) caption(frame Picture, step int) string {
	state := "no incumbent yet"
	if best := frame.Last.Objective; best != engine.Infinity {
		state = "incumbent " + p.Objective.Show(best)
	}
	if frame.Last.StoppedBy == engine.Finished {
		state += "; no node is open"
	}
	return fmt.Sprintf("%s%d of %s: %s", StepCaption[1:], step, format.Int(int64(p.Tree.Nodes[0].Visits)), state)
}

// frames returns the picture as it was after 0, 1, 2… of the recorded visits.
func (p Picture) frames() []Picture {
	nodes := p.Tree.Nodes[:p.Tree.Recorded]
	incumbent := p.Last.Objective
	if nodes[0].Turn > 0 {
		incumbent = nodes[0].Incumbent
	}
	frames := []Picture{p.after(0, incumbent)}
	for turn := 1; ; turn++ {
		taken := slices.IndexFunc(nodes, func(n treelog.Node) bool { return n.Turn == turn })
		if taken < 0 {
			break
		}
		incumbent = min(incumbent, nodes[taken].Incumbent, nodes[taken].Found)
		frame := p.after(turn, incumbent)
		if len(frame.Tree.Nodes) > maxUnfolded {
			return frames
		}
		frames = append(frames, frame)
	}
	if p.Tree.Whole {
		frames[len(frames)-1].Last = p.Last
	}
	return frames
}

// after returns the picture as it was after a number of visits.
func (p Picture) after(turn int, incumbent int64) Picture {
	nodes, count := p.Tree.Nodes[:p.Tree.Recorded], 1
	for count < len(nodes) && nodes[nodes[count].Parent].Turn <= turn { // they are in the order generated
		count++
	}
	tree, last := &treelog.Tree{Nodes: slices.Clone(nodes[:count]), Recorded: count, Whole: true}, *p.Last
	for i := range tree.Nodes {
		if n := &tree.Nodes[i]; n.Turn > turn {
			n.State, n.Turn, n.Found, n.FirstChild = treelog.Open, 0, engine.Infinity, 0
		}
	}
	if last.Objective, last.StoppedBy = incumbent, ""; nodes[0].Turn > 0 {
		last.Bound = nodes[0].Bound
	}
	p.Tree, p.Last = tree, &last
	return p
}
