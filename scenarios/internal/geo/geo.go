// Package geo measures the distance between nodes.
package geo

import (
	"math"

	"github.com/lambdaplan/lambdaplan/scenarios"
)

const earthRadiusKm = 6371

// Km returns the straight or great-circle distance between two nodes, if they have
// coordinates of the same kind. The result is the same on every processor.
func Km(a, b scenarios.Node) (float64, bool) {
	switch {
	case a.X != nil && a.Y != nil && b.X != nil && b.Y != nil:
		dx, dy := *a.X-*b.X, *a.Y-*b.Y
		// The conversions forbid a fused multiply-add, which rounds differently.
		return math.Sqrt(float64(dx*dx) + float64(dy*dy)), true
	case a.Lon != nil && a.Lat != nil && b.Lon != nil && b.Lat != nil:
		const radians = math.Pi / 180
		north, east := math.Sin((*a.Lat-*b.Lat)*radians/2), math.Sin((*a.Lon-*b.Lon)*radians/2)
		haversine := north*north + math.Cos(*a.Lat*radians)*math.Cos(*b.Lat*radians)*east*east
		// Whole metres hide the last bits, in which the sines of processors differ.
		return math.Round(2*earthRadiusKm*1000*math.Asin(math.Sqrt(min(haversine, 1)))) / 1000, true
	}
	return 0, false
}
