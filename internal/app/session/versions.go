package session

import "github.com/fathom/fathom/models"

// A versioned instance is one version of a model that the user edits between searches.
type versioned interface {
	// Origin returns what all the versions share, and a hash of this one's code and data.
	Origin() (source any, version string)
	// Reload returns the model as it is now. No search of an earlier version may be running.
	Reload() (models.Instance, error)
}

// Reloaded returns the plan with the current version of its instance.
func (p Plan) Reloaded() (_ Plan, err error) {
	if editable, ok := p.Instance.(versioned); ok {
		p.Instance, err = editable.Reload()
	}
	return p, err
}

// SameSource reports whether two instances are the same, or are versions of one model.
func SameSource(a, b models.Instance) bool {
	first, firstOK := a.(versioned)
	second, secondOK := b.(versioned)
	if !firstOK || !secondOK {
		return a == b
	}
	firstSource, _ := first.Origin()
	secondSource, _ := second.Origin()
	return firstSource == secondSource
}

// Version tells apart the versions of a model. It is empty for an instance that cannot be reloaded.
func Version(instance models.Instance) (version string) {
	if editable, ok := instance.(versioned); ok {
		_, version = editable.Origin()
	}
	return version
}
