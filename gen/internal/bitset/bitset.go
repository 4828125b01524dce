// Package bitset holds sets of small whole numbers, such as nodes or fibers, for
// the inner loops of searches.
package bitset

import (
	"iter"
	"math/bits"
)

const wordBits = 64

// Set holds numbers below the size that it was made with, and changes in place.
// The nil Set is empty and cannot grow.
type Set []uint64

// New returns a set for the numbers below size.
func New(size int, members ...int) Set {
	s := make(Set, (size+wordBits-1)/wordBits)
	for _, member := range members {
		s.Add(member)
	}
	return s
}

// Grown returns the set with room for the numbers below size. Like append, it may reuse the set's memory.
func (s Set) Grown(size int) Set {
	missing := (size+wordBits-1)/wordBits - len(s)
	return append(s, make(Set, max(0, missing))...)
}

// place returns the word that holds a number's bit, and that bit.
func place(member int) (word uint, bit uint64) {
	return uint(member) / wordBits, 1 << (uint(member) % wordBits)
}

// Has reports whether a number is a member.
func (s Set) Has(member int) bool {
	word, bit := place(member)
	return s != nil && s[word]&bit != 0
}

// Add makes a number a member.
func (s Set) Add(member int) {
	word, bit := place(member)
	s[word] |= bit
}

// Remove takes a number out.
func (s Set) Remove(member int) {
	word, bit := place(member)
	s[word] &^= bit
}

// Include adds the members of another set.
func (s Set) Include(other Set) {
	for i, word := range other {
		s[i] |= word
	}
}

// Exclude takes out the members of another set.
func (s Set) Exclude(other Set) {
	for i, word := range other {
		s[i] &^= word
	}
}

// Meets reports whether two sets share a member.
func (s Set) Meets(other Set) bool {
	for i := range min(len(s), len(other)) {
		if s[i]&other[i] != 0 {
			return true
		}
	}
	return false
}

// Size counts the members.
func (s Set) Size() int {
	size := 0
	for _, word := range s {
		size += bits.OnesCount64(word)
	}
	return size
}

// All yields the members in ascending order.
func (s Set) All() iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(i*wordBits + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// Gap returns the least number, from one on, that begins so many adjacent numbers of
// which none is a member. They may lie beyond the set's size.
func (s Set) Gap(from, length int) int {
	const members, others = 0, ^uint64(0)
	for {
		from = s.next(from, others)
		end := s.next(from, members)
		if end-from >= length || end >= len(s)*wordBits {
			return from
		}
		from = end
	}
}

// next returns the least number, from one on, whose bit differs from the mask's or lies beyond the set.
func (s Set) next(from int, mask uint64) int {
	for from < len(s)*wordBits {
		rest := (s[from/wordBits] ^ mask) >> (from % wordBits)
		if rest != 0 {
			return from + bits.TrailingZeros64(rest)
		}
		from += wordBits - from%wordBits
	}
	return from
}
