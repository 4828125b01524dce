package verify

import "github.com/lambdaplan/lambdaplan/results/verify/internal/hop"

func init() { rules["hop"] = hop.Check }
