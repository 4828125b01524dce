package bitset

import (
	"iter"
	"slices"
)

// SmallSize is how many numbers a Small has room for.
const SmallSize = 256

// Small is a set that is a value: it can be copied, compared and used as a map key.
type Small [SmallSize / wordBits]uint64

// Has reports whether a number is a member.
func (s Small) Has(member int) bool { return Set(s[:]).Has(member) }

// Empty reports whether there is no member.
func (s Small) Empty() bool { return s[0]|s[1]|s[2]|s[3] == 0 }

// Size counts the members.
func (s Small) Size() int { return Set(s[:]).Size() }

// All yields the members in ascending order.
func (s Small) All() iter.Seq[int] { return Set(s[:]).All() }

// With returns the set with one more member.
func (s Small) With(member int) Small {
	Set(s[:]).Add(member)
	return s
}

// Without returns the set less one member.
func (s Small) Without(member int) Small {
	Set(s[:]).Remove(member)
	return s
}

// Union returns the members of either set.
func (s Small) Union(t Small) Small {
	return Small{s[0] | t[0], s[1] | t[1], s[2] | t[2], s[3] | t[3]}
}

// Within returns the members of both sets.
func (s Small) Within(t Small) Small {
	return Small{s[0] & t[0], s[1] & t[1], s[2] & t[2], s[3] & t[3]}
}

// Minus returns the members that the other set lacks.
func (s Small) Minus(t Small) Small {
	return Small{s[0] &^ t[0], s[1] &^ t[1], s[2] &^ t[2], s[3] &^ t[3]}
}

// Only returns the set of one member.
func Only(member int) Small { return Small{}.With(member) }

// Members lists them in ascending order.
func (s Small) Members() []int { return slices.Collect(s.All()) }
