// Package unpruned describes a search tree in which nothing is pruned, for checking its bounds.
package unpruned

import "math/big"

// A Tree is a model that can list its whole tree.
type Tree interface{ Unpruned() Node }

// A Node is a node that has been generated. All numbers are in the user's own units and sense.
type Node struct {
	Label  string
	Bounds []Bound
	Expand func() (Expansion, error)
}

// A Bound is one rule's claim that no solution at or below a node beats Value.
type Bound struct {
	Rule  string
	Value *big.Rat // nil claims that there is no solution
}

// An Expansion is what a visit to a node finds.
type Expansion struct {
	Value    *big.Rat // nil unless the node is a solution
	Bounds   []Bound  // those computed only now
	Children []Node
}
