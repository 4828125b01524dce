// Package chart draws bar and line charts at the width of a paper's column.
package chart

import (
	"math"
	"strconv"
	"strings"
)

const width = 360

// Number shows a value to about four digits, and without an exponent unless it is tiny.
func Number(value float64) string {
	switch size := math.Abs(value); {
	case size == 0:
		return "0"
	case size < 1:
		return strconv.FormatFloat(value, 'g', 3, 64)
	default:
		return strings.TrimSuffix(strings.TrimRight(strconv.FormatFloat(value, 'f', 2, 64), "0"), ".")
	}
}

type tick struct {
	value float64
	label string
}

type axis struct {
	low, high float64
	log       bool
	ticks     []tick
}

// share returns where a value lies, from 0 at the axis's start to 1 at its end.
func (a axis) share(value float64) float64 {
	if a.log {
		return math.Log(max(value, a.low)/a.low) / math.Log(a.high/a.low)
	}
	return (value - a.low) / (a.high - a.low)
}

func tickAt(value float64) tick {
	value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'g', 12, 64), 64)
	if size := math.Abs(value); size >= 1e7 || size > 0 && size < 1e-4 {
		return tick{value, strconv.FormatFloat(value, 'g', -1, 64)}
	}
	return tick{value, strconv.FormatFloat(value, 'f', -1, 64)}
}

// linearAxis spans low to high in round steps, which are whole if whole is set.
func linearAxis(low, high float64, whole bool) axis {
	if high-low <= 1e-9*math.Abs(high) {
		if pad := math.Abs(high) / 20; pad == 0 {
			high = 1
		} else {
			low, high = low-pad, high+pad
		}
	}
	step := math.Pow(10, math.Floor(math.Log10((high-low)/5)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (high-low)/step > 5.5 {
			step *= factor
		}
	}
	if whole {
		step = max(step, 1)
	}
	first, last := math.Floor(low/step+1e-9), math.Ceil(high/step-1e-9)
	a := axis{low: first * step, high: max(last, first+1) * step}
	for i := range int(max(last-first, 1)) + 1 {
		a.ticks = append(a.ticks, tickAt((first+float64(i))*step))
	}
	return a
}

// logAxis spans positive values, with ticks at 1, 2 and 5 where there is room.
func logAxis(low, high float64) axis {
	high = max(high, 2*low)
	a := axis{low: low, high: high, log: true}
	decades, multiples := math.Log10(high/low), []float64{1, 2, 5}
	if decades > 2.5 {
		multiples = multiples[:1]
	} else if decades < 0.7 {
		multiples = []float64{1, 1.2, 1.5, 2, 3, 4, 5, 7}
	}
	for power := math.Floor(math.Log10(low)); power <= math.Log10(high); power += math.Ceil(decades / 6) {
		for _, multiple := range multiples {
			if t := tickAt(multiple * math.Pow(10, power)); t.value >= low && t.value <= high {
				a.ticks = append(a.ticks, t)
			}
		}
	}
	return a
}

func categoryAxis(labels []string) axis {
	a := axis{low: -0.5, high: float64(len(labels)) - 0.5}
	for i, label := range labels {
		a.ticks = append(a.ticks, tick{float64(i), label})
	}
	return a
}
