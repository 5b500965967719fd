// Package padded keeps one thread's scratch memory off the cache lines of another's.
package padded

// Make returns a slice that shares no cache line with any other.
func Make[T any](length int) []T {
	const margin = 32
	return make([]T, length+2*margin)[margin:][:length]
}
