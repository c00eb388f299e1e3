package inspect

import "slices"

// ring keeps the last items that were added.
type ring[T any] struct {
	items  []T
	oldest int
}

func (r *ring[T]) add(item T, capacity int) {
	if len(r.items) < capacity {
		r.items = append(r.items, item)
		return
	}
	r.items[r.oldest] = item
	r.oldest = (r.oldest + 1) % capacity
}

// last returns up to n of the newest items, oldest first.
func (r *ring[T]) last(n int) []T {
	return slices.Concat(r.items[r.oldest:], r.items[:r.oldest])[max(len(r.items)-n, 0):]
}
