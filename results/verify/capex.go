package verify

import "github.com/lambdaplan/lambdaplan/results/verify/internal/capex"

func init() { rules["capex"] = capex.Check }
