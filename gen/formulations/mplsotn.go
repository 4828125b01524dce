package formulations

import "github.com/lambdaplan/lambdaplan/gen/internal/mplsotn"

func init() { registry = append(registry, mplsotn.Formulation) }
