// Package lp is the former name of package simplex.
package lp

import "github.com/fathom/fathom/internal/opt/simplex"

// Column is [simplex.Column].
type Column[T any] = simplex.Column[T]

// Entry is [simplex.Entry].
type Entry = simplex.Entry

// Program is [simplex.Program].
type Program[T any] = simplex.Program[T]

// Optimal is [simplex.Optimal].
const Optimal = simplex.Optimal

// New is [simplex.New].
func New[T any](rhs, ownCosts []float64) *Program[T] { return simplex.New[T](rhs, ownCosts) }
