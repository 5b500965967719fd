package tree

// A wish is what the user or a lesson has asked of the working panel.
type wish int

const (
	whereRoom wish = iota
	wanted
	unwanted
)

// turns settles whether the working shows, beside the tree or in its place.
type turns struct {
	wish  wish
	roomy bool // the last frame had room for both
}

func (t *turns) workingShown(form Form) bool {
	return t.wish == wanted || t.wish == whereRoom && t.roomy && (form == Labelled || form == List)
}

// toggle leaves no wish behind where the default will do, since the room may change.
func (t *turns) toggle(form Form) {
	was := t.workingShown(form)
	switch t.wish = whereRoom; {
	case t.workingShown(form) != was:
	case was:
		t.wish = unwanted
	default:
		t.wish = wanted
	}
}
