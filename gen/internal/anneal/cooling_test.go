package anneal

import (
	"context"
	"testing"
	"testing/synctest"
	"time"
)

func TestCoolingByMovesEndsWithThemOrWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cooled := Cooling{Moves: 10, ClockUntil: 1, Precooled: 0.5}.Start(ctx)
	if got := [3]float64{cooled(0), cooled(5), cooled(10)}; got != [3]float64{0.5, 0.75, 1} {
		t.Errorf("after 0, 5 and 10 of 10 moves it has cooled to %v", got)
	}
	cancel()
	if cooled(0) != 1 {
		t.Errorf("after its context's end it has cooled to %v", cooled(0))
	}
}

func TestCoolingHurriesOnlyAfterItsPartOfTheTime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), 8*time.Second)
		defer cancel()
		cooled := Cooling{Moves: 100, ClockFrom: 0.5, ClockUntil: 1}.Start(ctx)
		time.Sleep(3 * time.Second)
		early := cooled(10)
		time.Sleep(3 * time.Second)
		if late := cooled(10); early != 0.1 || late != 0.5 {
			t.Errorf("it has cooled to %v after 3 s of 8, and to %v after 6 s", early, late)
		}
	})
}
