package mplsotn

import (
	"github.com/lambdaplan/lambdaplan/gen/internal/bitset"
	"github.com/lambdaplan/lambdaplan/gen/internal/topology"
	"github.com/lambdaplan/lambdaplan/results/design"
)

// usage counts the lightpaths on each fiber, by role.
type usage struct {
	option
	working, spare, protection []int
	// room is the wavelengths that they may take on each fiber, or +Inf.
	room []float64
}

func newUsage(o option, room []float64) *usage {
	fibers := len(room)
	return &usage{o, make([]int, fibers), make([]int, fibers), make([]int, fibers), room}
}

func (p *problem) usageOf(s solution) *usage {
	u := newUsage(p.option, p.wavelengths)
	for _, l := range s.Working.Lightpaths {
		u.add(design.Working, l, 1)
	}
	for _, l := range s.Spare.Lightpaths {
		u.add(design.Spare, l, 1)
	}
	return u
}

func (u *usage) of(role design.Role) []int {
	switch role {
	case design.Working:
		return u.working
	case design.Spare:
		return u.spare
	}
	return u.protection
}

// add counts a lightpath with its protection lightpath, or takes them off with a change of -1.
func (u *usage) add(role design.Role, l lightpath, change int) {
	for _, arc := range l.Route {
		u.of(role)[topology.Edge(arc)] += change
	}
	for _, arc := range l.Backup {
		u.protection[topology.Edge(arc)] += change
	}
}

// reserved returns the wavelengths that spare and protection lightpaths take on a fiber.
func (u *usage) reserved(e int) int {
	if u.pooled {
		return max(u.spare[e], u.protection[e])
	}
	return u.spare[e] + u.protection[e]
}

// grows reports whether one more lightpath of a role would take one more wavelength of a fiber.
func (u *usage) grows(e int, role design.Role) bool {
	return !u.pooled || role == design.Working || u.of(role)[e] == u.reserved(e)
}

func (u *usage) left(e int) float64 { return u.room[e] - float64(u.working[e]+u.reserved(e)) }

// addFull adds to a set the fibers that have no room for a lightpath of a role.
func (u *usage) addFull(closed bitset.Set, role design.Role) {
	for e := range u.room {
		if u.left(e) <= 0 && u.grows(e, role) {
			closed.Add(e)
		}
	}
}

// exceeded reports whether a fiber has more lightpaths than room.
func (u *usage) exceeded() bool {
	for e := range u.room {
		if u.left(e) < 0 {
			return true
		}
	}
	return false
}
