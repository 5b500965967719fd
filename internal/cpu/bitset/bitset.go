// Package bitset is a set of small integers, a bit each.
package bitset

import (
	"math/bits"
	"slices"
)

// A Set is a slice of words, so it can be compared, copied and used as a key.
type Set []uint64

// Words is the length of a set with room for the members below size.
func Words(size int) int { return (size + 63) / 64 }

// New returns an empty set with room for the members below size.
func New(size int) Set { return make(Set, Words(size)) }

// Has reports whether the member is in the set.
func (s Set) Has(member int32) bool { return s[uint32(member)/64]>>(uint32(member)%64)&1 != 0 }

// Flip adds the member if it is absent, and removes it if it is present.
func (s Set) Flip(member int32) { s[uint32(member)/64] ^= 1 << (uint32(member) % 64) }

// Add puts a member into the set.
func (s Set) Add(member int32) { s[uint32(member)/64] |= 1 << (uint32(member) % 64) }

// Remove takes a member out of the set, if it is there.
func (s Set) Remove(member int32) { s[uint32(member)/64] &^= 1 << (uint32(member) % 64) }

// AddAll adds the members of another set.
func (s Set) AddAll(other Set) {
	for i, word := range other[:len(s)] {
		s[i] |= word
	}
}

// RemoveAll removes the members of another set, and reports whether there were any.
func (s Set) RemoveAll(other Set) bool {
	var removed uint64
	for i, word := range other[:len(s)] {
		removed |= s[i] & word
		s[i] &^= word
	}
	return removed != 0
}

// Contains reports whether every member of another set is in this one.
func (s Set) Contains(other Set) bool {
	for i, word := range other[:len(s)] {
		if word&^s[i] != 0 {
			return false
		}
	}
	return true
}

// Empty reports whether the set has no member.
func (s Set) Empty() bool {
	return !slices.ContainsFunc(s, func(word uint64) bool { return word != 0 })
}

// Members yields the members in increasing order. It reads a word once, on reaching it.
func (s Set) Members(yield func(int32) bool) {
	for i := range s {
		for word := s[i]; word != 0; word &= word - 1 {
			if !yield(Lowest(i, word)) {
				return
			}
		}
	}
}

// Lowest returns the smallest member in word, which is a set's word at index.
func Lowest(index int, word uint64) int32 { return int32(64*index + bits.TrailingZeros64(word)) }

// A Matrix is a row of sets of one size, in one piece of memory.
type Matrix struct {
	Words []uint64
	width int
}

// NewMatrix returns rows empty sets, with room for the members below size.
func NewMatrix(rows, size int) Matrix { return Matrix{make([]uint64, rows*Words(size)), Words(size)} }

// Row returns one of the sets.
func (m *Matrix) Row(row int32) Set { return m.Words[int(row)*m.width:][:m.width] }

// Count returns the number of members.
func (s Set) Count() (count int) {
	for _, word := range s {
		count += bits.OnesCount64(word)
	}
	return count
}

// Closure returns, for each node of an acyclic graph, the other nodes that can be reached from it.
func Closure[T int | int32](neighbours [][]T) Matrix {
	reached, visited := NewMatrix(len(neighbours), len(neighbours)), make([]bool, len(neighbours))
	var visit func(node int32) Set
	visit = func(node int32) Set {
		row := reached.Row(node)
		if !visited[node] {
			visited[node] = true
			for _, other := range neighbours[node] {
				row.Add(int32(other))
				row.AddAll(visit(int32(other)))
			}
		}
		return row
	}
	for node := range neighbours {
		visit(int32(node))
	}
	return reached
}
