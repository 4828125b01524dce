package formulations

import "github.com/lambdaplan/lambdaplan/gen/internal/hop"

func init() { registry = append(registry, hop.Formulation) }
