// Package algebra holds the vocabulary of templates: safe labels, the shapes of
// index sets, and the helpers that write whole sums.
package algebra

import (
	"strconv"
	"strings"

	"github.com/lambdaplan/lambdaplan/gen/internal/lists"
	"github.com/lambdaplan/lambdaplan/internal/labels"
)

// Labels returns a distinct, readable index for each id.
func Labels(ids []string) []string { return labels.Of(ids) }

// LinkLabels is Labels for links and failures, whose usual id "a-b" it writes as "a_b".
func LinkLabels(ids []string) []string { return labels.OfLinks(ids) }

// Join makes one index of several: Join("a", "b") is "a,b".
func Join(indices ...string) string { return strings.Join(indices, ",") }

// Ordinal labels a place in a list, counting from 1.
func Ordinal(place int) string { return strconv.Itoa(place + 1) }

// Ordinals labels the places of a list of some length.
func Ordinals(length int) []string { return lists.Map(lists.UpTo(length), Ordinal) }
