package formulations

import "github.com/lambdaplan/lambdaplan/gen/internal/mapping"

func init() { registry = append(registry, mapping.Formulation) }
