package gen

import "hash/maphash"

// nameTable interns names. It keeps their bytes in one block and no pointers, so
// that a million names cost a few tens of megabytes and nothing to the collector.
type nameTable struct {
	text  []byte
	ends  []uint32
	slots []slot // open addressing; a power of two long and at most half full
}

type slot struct {
	hash uint32
	next uint32 // the name's index plus one; 0 if the slot is free
}

// The seed changes where names sit in slots, never their indices.
var nameSeed = maphash.MakeSeed()

func (t *nameTable) len() int { return len(t.ends) }

func (t *nameTable) at(index int) []byte {
	if index == 0 {
		return t.text[:t.ends[0]]
	}
	return t.text[t.ends[index-1]:t.ends[index]]
}

func (t *nameTable) probe(name []byte, hash uint32) *slot {
	mask := uint32(len(t.slots) - 1)
	for at := hash & mask; ; at = (at + 1) & mask {
		s := &t.slots[at]
		if s.next == 0 || s.hash == hash && string(t.at(int(s.next-1))) == string(name) {
			return s
		}
	}
}

func (t *nameTable) find(name []byte) (index int, ok bool) {
	if len(t.slots) == 0 {
		return 0, false
	}
	s := t.probe(name, uint32(maphash.Bytes(nameSeed, name)))
	return int(s.next) - 1, s.next != 0
}

func (t *nameTable) intern(name []byte) (index int, added bool) {
	if 2*t.len() >= len(t.slots) {
		t.grow()
	}
	hash := uint32(maphash.Bytes(nameSeed, name))
	s := t.probe(name, hash)
	if s.next != 0 {
		return int(s.next) - 1, false
	}
	t.text = append(roomFor(t.text, len(name)), name...)
	t.ends = append(roomFor(t.ends, 1), uint32(len(t.text)))
	*s = slot{hash, uint32(t.len())}
	return t.len() - 1, true
}

func (t *nameTable) grow() {
	old := t.slots
	t.slots = make([]slot, max(64, 2*len(old)))
	mask := uint32(len(t.slots) - 1)
	for _, s := range old {
		if s.next == 0 {
			continue
		}
		at := s.hash & mask
		for t.slots[at].next != 0 {
			at = (at + 1) & mask
		}
		t.slots[at] = s
	}
}

// roomFor doubles a full slice. Append's gentler growth copies large ones five times over.
func roomFor[T any](s []T, more int) []T {
	if len(s)+more <= cap(s) {
		return s
	}
	return append(make([]T, 0, 2*cap(s)+more), s...)
}
