package formulations

import "github.com/lambdaplan/lambdaplan/gen/internal/capex"

func init() { registry = append(registry, capex.Formulation) }
