package formulations

import "github.com/lambdaplan/lambdaplan/gen/internal/layerwise"

func init() { registry = append(registry, layerwise.Formulation) }
