package beam

// Grow returns the list with room for so many elements in all. It doubles the capacity, up to the most.
// Left to append, a level would grow by quarters and leave five times its size as garbage, whose
// collection takes a core from the search.
func Grow[T any](list []T, wanted, most int) []T {
	if wanted <= cap(list) {
		return list
	}
	return append(make([]T, 0, max(wanted, min(2*cap(list), most))), list...)
}
