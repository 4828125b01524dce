package stress

import (
	"io"
	"strconv"

	"github.com/lambdaplan/lambdaplan/results/internal/sheet"
)

// WriteCSV writes one row for each case.
func WriteCSV(w io.Writer, rankings []Ranking) error {
	rows := [][]string{{"kind", "failure", "second_failure", "lost", "shortfall", "demands", "stranded", "recovery"}}
	for _, r := range rankings {
		for _, c := range r.Cases {
			var second, recovery string
			if len(c.Failures) > 1 {
				second = Key(c.Failures[1])
			}
			if c.Recovery != nil {
				recovery = Key(*c.Recovery)
			}
			rows = append(rows, []string{
				string(r.Kind), Key(c.Failures[0]), second, sheet.Number(c.Lost), sheet.Number(c.Shortfall),
				strconv.Itoa(c.Demands), sheet.Number(c.Stranded), recovery,
			})
		}
	}
	return sheet.Write(w, rows)
}

// WriteCSV writes one row for each demand.
func (a *Availability) WriteCSV(w io.Writer) error {
	rows := [][]string{{"demand", "from", "to", "lower", "upper"}}
	for _, b := range a.Demands {
		rows = append(rows, []string{b.Demand, b.From, b.To, sheet.Number(b.Lower), sheet.Number(b.Upper)})
	}
	return sheet.Write(w, rows)
}
