package method_test

import (
	"context"
	"errors"
	"math"
	"testing"

	"github.com/lambdaplan/lambdaplan/gen"
	"github.com/lambdaplan/lambdaplan/gen/internal/method"
)

// clock is a run of one unit of time, with a gap that steps can narrow.
type clock struct {
	gen.Journal
	left, gap float64
	spent     map[string]float64
	order     []string
}

func newClock() *clock { return &clock{left: 1, gap: 1, spent: map[string]float64{}} }

func (c *clock) Expired() bool { return c.left < 1e-9 }

// step takes its whole turn, and leaves a part of the gap.
func (c *clock) step(name string, part float64) method.Step {
	return method.Step{Weight: 1, Take: func(share float64) bool {
		c.spent[name] += share * c.left
		c.left *= 1 - share
		c.gap *= part
		c.order = append(c.order, name)
		return true
	}}
}

func (c *clock) alternate(share float64, steps ...method.Step) {
	method.NewSteps(&gen.Run{Journal: c}).Alternate(share, func() float64 { return c.gap }, steps...)
}

func TestAlternateSpendsItsShareOnWhatPays(t *testing.T) {
	for _, share := range []float64{0.5, 1} {
		c := newClock()
		c.alternate(share, c.step("idle", 1), c.step("paying", 0.9))
		if math.Abs(1-c.left-share) > 1e-4 || c.spent["paying"] < 3*c.spent["idle"] || c.spent["idle"] == 0 {
			t.Errorf("of %v, the steps took %v", share, c.spent)
		}
	}
}

func TestAlternateEndsWhenAnOpeningClosesTheGap(t *testing.T) {
	c := newClock()
	exact := c.step("exact", 0)
	exact.Opening = 0.3
	c.alternate(1, c.step("search", 1), exact)
	if len(c.order) != 1 || math.Abs(c.spent["exact"]-0.3) > 1e-4 {
		t.Errorf("the steps took %v", c.spent)
	}
}

func TestAlternateGivesOthersTheTimeOfAStepThatEndsEarly(t *testing.T) {
	c := newClock()
	quick := method.Step{Weight: 1, Take: func(float64) bool { return true }}
	c.alternate(1, c.step("search", 1), quick)
	if !c.Expired() {
		t.Errorf("%v of the time is left", c.left)
	}
}

// The clock has no Solve or Remember, so the test would panic if a step reached the journal.
func TestAfterAnErrorTheRunActsAsIfItsTimeWereUp(t *testing.T) {
	c, broken := newClock(), errors.New("broken")
	s := newState(t, c)
	failing := method.Step{Weight: 1, Take: func(float64) bool {
		s.Fail(broken)
		return true
	}}
	s.Alternate(1, func() float64 { return 1 }, failing, c.step("search", 1))
	s.Fail(errors.New("a later one"))
	ended := method.Timed(s.Steps, "search", 1, func(ctx context.Context) bool { return ctx.Err() != nil })
	point, offered := s.Solve(gen.Stage{}), s.Offer(newDesigns(t).good)
	if _, err := s.Result(""); !errors.Is(err, broken) || len(c.order) > 0 || !ended || point.Found() || offered {
		t.Errorf("got %v after the steps %q", err, c.order)
	}
}
