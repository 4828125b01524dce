package mplsotn

import (
	"math"
	"testing"

	"github.com/lambdaplan/lambdaplan/scenarios"
)

// The counts and costs are those of Table 2 in Bigos et al. (2006), which rounds to
// whole units. It prints 66 lightpaths where its costs need 67, or 2 x 23 + 21.
func TestPricesReproduceThePapersTable(t *testing.T) {
	price := pricesOf(scenarios.Params{
		"lightpath_gbps": {Text: "10"}, "interface_cost": {Text: "8"}, "oxc_port_cost": {Text: "0.5"}, "transponder_cost": {Text: "1"},
	})
	for _, column := range []struct{ transit, lightpaths, wavelengths, total, optical float64 }{
		{124, 56, 140, 1471, 420}, {94, 82, 172, 1985, 516}, {92, 67, 138, 1626, 414}, {92, 67, 108, 1537, 324},
		{262.5, 143, 329, 3628, 987}, {100, 160, 334, 3802, 1002}, {97.5, 148, 297, 3485, 891}, {97.5, 148, 267, 3395, 801},
		{107.5, 208, 596, 5410, 1788}, {52.5, 226, 505, 5399, 1515}, {52.5, 216, 490, 5184, 1470}, {52.5, 216, 480, 5154, 1440},
	} {
		optical := column.wavelengths * price.wavelengthLink
		if total := price.packetCost(column.lightpaths, column.transit) + optical; optical != column.optical || math.Abs(total-column.total) >= 1 {
			t.Errorf("%+v: the total is %v and the optical cost %v", column, total, optical)
		}
	}
}
