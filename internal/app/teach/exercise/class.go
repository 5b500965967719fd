package exercise

import (
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/fathom/fathom/internal/app/tree/treelog"
	"github.com/fathom/fathom/internal/registry"
)

// A Request says what to draw. The same one gives the same exercises.
type Request struct {
	registry.Entry
	Nodes int
	// UpTo, if set, asks for trees of Nodes to UpTo nodes, spread over that range so that the answers vary.
	UpTo  int
	Order Order
	Seed  uint64
}

// Range returns the smallest and the largest tree that the request allows.
func (r Request) Range() (low, high int) {
	if r.UpTo > 0 {
		return r.Nodes, r.UpTo
	}
	tolerance := max(1, r.Nodes/10)
	return r.Nodes - tolerance, r.Nodes + tolerance
}

// A Class draws exercises of one kind, no two of which have the same instance.
type Class struct {
	request Request
	codes   map[string]bool
	counts  map[string]uint64 // of each student's exercises
}

// NewClass returns one that has drawn none.
func NewClass(request Request) *Class {
	return &Class{request: request, codes: map[string]bool{}, counts: map[string]uint64{}}
}

// After strictDraws an instance with minor flaws is accepted, and after maxDraws the best so far is.
const strictDraws, maxDraws = 200, 2000

// Draw tries random instances until one has a tree of about the size asked for that is worth doing.
// The student's name, which may be empty, goes into the seed: a sheet stays the same when others
// join or leave the class.
func (c *Class) Draw(student string) (*Exercise, error) {
	r, err := recipeOf(c.request.Entry)
	if err != nil {
		return nil, err
	}
	hash := sha256.Sum256(fmt.Appendf(nil, "%d %d %s", c.request.Seed, c.counts[student], student))
	random := registry.Dice{Source: rand.NewPCG(binary.BigEndian.Uint64(hash[:]), binary.BigEndian.Uint64(hash[8:]))}
	c.counts[student]++
	low, high := c.request.Range()
	size := (low + high) / 2
	if c.request.UpTo > 0 {
		// Small trees are far the most common, so each student has a minimum size of their own.
		low += int(binary.BigEndian.Uint16(hash[16:])) % (1 + (high-low)*4/5)
	}
	var best *Exercise
	for draws, least := 0, math.MaxInt; draws < maxDraws && least > 0; draws++ {
		if draws >= strictDraws && least < majorFlaw {
			break
		}
		instance, err := r.Draw(random, size)
		if err != nil {
			return nil, err
		}
		e := &Exercise{Instance: instance, Student: student, recipe: r, order: c.request.Order}
		flaws, err := c.try(e, low, high, least)
		if err != nil {
			return nil, err
		}
		if flaws < least {
			best, least = e, flaws
		}
	}
	if best == nil {
		return nil, fmt.Errorf("none of %d instances makes an exercise; try another seed", maxDraws)
	}
	c.codes[best.Code()] = true
	return best, nil
}

// try searches an exercise and counts its flaws, unless it shows early that it has the limit or more.
func (c *Class) try(e *Exercise, low, high, limit int) (flaws int, err error) {
	// The engine's own ties are not the sheet's, but its tree is much the same and comes far sooner.
	for _, find := range []func(*Exercise) (*search, error){searchFreely, searchBySheet} {
		e.search, err = find(e)
		if errors.As(err, new(unsuitable)) {
			return limit, nil
		}
		if err != nil {
			return limit, err
		}
		if flaws = e.flaws(low, high); flaws >= limit || c.codes[e.Code()] {
			return limit, nil
		}
	}
	return flaws, nil
}

// The weights of flaws. Each is more than all the lesser ones together.
const (
	minorFlaw   = 1
	majorFlaw   = 4
	flawPerNode = 12
)

// flaws is 0 for an exercise that has all that one could wish for, and from low to high nodes.
func (e *Exercise) flaws(low, high int) int {
	flaws := flawPerNode * max(0, e.Nodes()-high, low-e.Nodes())
	count := func(weight int, flawed bool) {
		if flawed {
			flaws += weight
		}
	}
	fates, firstBounds := map[treelog.Fate]int{}, map[int64]bool{}
	for id, n := range e.tree.Nodes {
		fates[n.Fate(e.last)]++
		if id > 0 && n.Parent == 0 {
			firstBounds[n.Bound] = true
		}
	}
	count(majorFlaw, e.Optimum() == "0")
	count(majorFlaw, fates[treelog.Bounded]+fates[treelog.PrunedLater] == 0)
	// If the root's children all tie, the bound does not decide where to begin.
	count(minorFlaw, len(firstBounds) < 2)
	// If the first dive finds the optimum, there is little to learn about the incumbent.
	count(minorFlaw, e.order == DepthFirst && fates[treelog.Improved] < 2)
	count(minorFlaw, e.recipe.Infeasible != "" && fates[treelog.Infeasible] == 0)
	return flaws
}
