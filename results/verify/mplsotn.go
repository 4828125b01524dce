package verify

import "github.com/lambdaplan/lambdaplan/results/verify/internal/mplsotn"

func init() { rules["mpls-otn"] = mplsotn.Check }
