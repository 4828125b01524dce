package verify

import "github.com/lambdaplan/lambdaplan/results/verify/internal/layerwise"

func init() { rules["layerwise"] = layerwise.Check }
