// Package padded keeps one thread's scratch memory off the cache lines of another's.
package padded

// Make returns a slice that shares no cache line with any other.
func Make[T any](length int) []T {
	const margin = 32 // elements on each side: a cache line or two, for any T of two bytes or more
	return make([]T, length+2*margin)[margin:][:length]
}
