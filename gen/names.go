package gen

import (
	"encoding/binary"
	"hash/maphash"
)

const (
	textPageSize = 1 << 20
	// A name is stored after its index and its length.
	headerSize = 4 + 2
	// longestName is the most that a template may write; files shorten it to maxNameLength.
	longestName = 1000
)

// nameTable interns names. It keeps their bytes in large pages and no pointers, so
// that a million names cost a few tens of megabytes and nothing to the collector.
type nameTable struct {
	text   [][]byte
	slab   slab[byte]
	places paged[uint32] // of each name's header in text
	slots  []slot        // open addressing; a power of two long and at most two thirds full
	// touched keeps the compiler from dropping the reads of prefetch.
	touched uint32
}

// slot is free if its hash is 0.
type slot struct{ hash, place uint32 }

// The seed changes where names sit in slots, never their indices.
var nameSeed = maphash.MakeSeed()

func hashName(name []byte) uint32 { return uint32(maphash.Bytes(nameSeed, name)) | 1<<31 }

func (t *nameTable) stored(place uint32) (name []byte, index int) {
	entry := t.text[place/textPageSize][place%textPageSize:]
	return entry[headerSize : headerSize+int(binary.LittleEndian.Uint16(entry[4:]))], int(binary.LittleEndian.Uint32(entry))
}

func (t *nameTable) at(index int) []byte {
	name, _ := t.stored(*t.places.at(index))
	return name
}

// prefetch brings the slots and then the text of a line's names into the cache together,
// which the processor does in about the time of fetching one.
func (t *nameTable) prefetch(tokens []token) {
	if len(t.text) < 2 {
		return // a small table is in the cache anyway
	}
	mask, touched := uint32(len(t.slots)-1), uint32(0)
	for i := range tokens {
		touched += t.slots[tokens[i].hash&mask].hash
	}
	for i := range tokens {
		if s := t.slots[tokens[i].hash&mask]; s.hash == tokens[i].hash {
			touched += uint32(t.text[s.place/textPageSize][s.place%textPageSize])
		}
	}
	t.touched = touched
}

// probe returns the name's slot and index, or the free slot for it and -1.
func (t *nameTable) probe(name []byte, hash uint32) (*slot, int) {
	mask := uint32(len(t.slots) - 1)
	for at := hash & mask; ; at = (at + 1) & mask {
		switch s := &t.slots[at]; s.hash {
		case 0:
			return s, -1
		case hash:
			if stored, index := t.stored(s.place); string(stored) == string(name) {
				return s, index
			}
		}
	}
}

func (t *nameTable) find(name []byte) (index int, ok bool) {
	if len(t.slots) == 0 {
		return 0, false
	}
	_, index = t.probe(name, hashName(name))
	return index, index >= 0
}

func (t *nameTable) intern(name []byte, hash uint32) (index int, added bool) {
	if 3*t.places.length >= 2*len(t.slots) {
		t.grow()
	}
	s, index := t.probe(name, hash)
	if index >= 0 {
		return index, false
	}
	index = t.places.length
	if len(t.text) == 0 || len(t.text[len(t.text)-1])+headerSize+len(name) > textPageSize {
		t.text = append(t.text, t.slab.page(textPageSize, len(t.text)))
	}
	page := &t.text[len(t.text)-1]
	*s = slot{hash, uint32((len(t.text)-1)*textPageSize + len(*page))}
	t.places.add(s.place)
	*page = append(binary.LittleEndian.AppendUint16(binary.LittleEndian.AppendUint32(*page, uint32(index)), uint16(len(name))), name...)
	return index, true
}

func (t *nameTable) grow() {
	old := t.slots
	t.slots = make([]slot, max(64, 2*len(old)))
	if len(t.text) > 1 {
		preferHugePages(t.slots)
	}
	mask := uint32(len(t.slots) - 1)
	for _, s := range old {
		if s.hash == 0 {
			continue
		}
		at := s.hash & mask
		for t.slots[at].hash != 0 {
			at = (at + 1) & mask
		}
		t.slots[at] = s
	}
}
