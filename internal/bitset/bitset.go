// Package bitset is a set of small integers, a bit each.
package bitset

// A Set is its words, so it can be compared, copied and used as a key.
type Set []uint64

// Words is the length of a set with room for the members below size.
func Words(size int) int { return (size + 63) / 64 }

// New returns an empty set with room for the members below size.
func New(size int) Set { return make(Set, Words(size)) }

// Has reports whether the member is in the set.
func (s Set) Has(member int32) bool { return s[uint32(member)/64]>>(uint32(member)%64)&1 != 0 }

// Flip adds the member if it is absent, and removes it if it is present.
func (s Set) Flip(member int32) { s[uint32(member)/64] ^= 1 << (uint32(member) % 64) }
