package sheet

import "testing"

func TestFormulasBecomeText(t *testing.T) {
	for _, cell := range []string{"=1+1", "+A1", "-A1", "@x", " =1", "\t=1", "-inf", "-0x1p2", "-1-2", "-"} {
		if got := inert(cell); got != "'"+cell {
			t.Errorf("%q became %q", cell, got)
		}
	}
	for _, cell := range []string{"", "a=b", "-1.5", "-1e-06", "+3", `["=x"]`} {
		if got := inert(cell); got != cell {
			t.Errorf("%q became %q", cell, got)
		}
	}
}
