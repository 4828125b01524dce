package gen

import "iter"

const pageLength = 1 << 14

// paged is a list that grows without copying, so a large model leaves no garbage
// and needs no more memory than its size.
type paged[T any] struct {
	pages  [][]T
	length int
}

func (p *paged[T]) at(i int) *T { return &p.pages[uint(i)/pageLength][uint(i)%pageLength] }

func (p *paged[T]) add(value T) {
	page, used := p.length/pageLength, p.length%pageLength
	if page == len(p.pages) {
		// The first page starts small, as most models are.
		p.pages = append(p.pages, make([]T, 0, min(page, 1)*pageLength))
	}
	p.pages[page] = append(p.pages[page][:used], value)
	p.length++
}

func (p *paged[T]) all() iter.Seq2[int, *T] {
	return func(yield func(int, *T) bool) {
		for i := 0; i < p.length && yield(i, p.at(i)); i++ {
		}
	}
}
