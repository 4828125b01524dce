package verify

import "github.com/lambdaplan/lambdaplan/results/verify/internal/mapping"

func init() { rules["mapping"] = mapping.Check }
