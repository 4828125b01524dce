package gen

import (
	"iter"
	"slices"
	"unsafe"
)

const (
	pageLength = 1 << 12
	// A slab spans several of the processor's huge pages.
	slabBytes = 8 << 20
)

// slab hands out the pages of a list. Those of a long one lie in huge pages, since
// faults and address translation are otherwise much of the time that a model takes.
type slab[T any] struct{ free []T }

// page returns an empty page of this capacity for a list that has some already.
func (s *slab[T]) page(capacity, earlier int) []T {
	length := slabBytes / int(unsafe.Sizeof(s.free[0]))
	switch {
	case earlier == 0:
		return nil // it grows as needed, as most models are small
	case earlier*capacity < length/8:
		return make([]T, 0, capacity)
	case len(s.free) < capacity:
		s.free = make([]T, length)
		preferHugePages(s.free)
	}
	page := s.free[:0:capacity]
	s.free = s.free[capacity:]
	return page
}

// paged is a list that grows without copying, so a large model leaves no garbage
// and needs no more memory than its size.
type paged[T any] struct {
	pages  [][]T
	length int
	slab   slab[T]
}

func (p *paged[T]) at(i int) *T { return &p.pages[uint(i)/pageLength][uint(i)%pageLength] }

func (p *paged[T]) add(value T) {
	page, used := p.length/pageLength, p.length%pageLength
	if page == len(p.pages) || used == len(p.pages[page]) {
		p.grow(page)
	}
	p.pages[page][used] = value
	p.length++
}

// grow makes room in a page, which is new or is the first. A page has its full length at
// once, as storing a slice for each value would be slow while the collector runs.
func (p *paged[T]) grow(page int) {
	if page == len(p.pages) {
		p.pages = append(p.pages, p.slab.page(pageLength, page))
	}
	grown := slices.Grow(p.pages[page], 1)
	p.pages[page] = grown[:cap(grown)]
}

func (p *paged[T]) all() iter.Seq2[int, *T] {
	return func(yield func(int, *T) bool) {
		for i := 0; i < p.length && yield(i, p.at(i)); i++ {
		}
	}
}
