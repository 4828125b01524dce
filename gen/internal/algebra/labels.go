// Package algebra holds the vocabulary of templates: safe labels, the shapes of
// index sets, and the helpers that write whole sums.
package algebra

import (
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Four labels and a family name then fit a model file's 64 characters.
const maxLabelLength = 12

// Labels returns a distinct, readable index for each id, made of letters, digits,
// "_" and ".". An id of that form stands for itself. Any other is reduced to it and
// ends in "." and its position, which keeps it apart from all the rest.
func Labels(ids []string) []string {
	labels := make([]string, len(ids))
	taken := make(map[string]bool, len(ids))
	for i, id := range ids {
		label := plain(id)
		if label != id || label == "" || len(label) > maxLabelLength || taken[label] {
			suffix := "." + strconv.Itoa(i+1)
			label = label[:min(len(label), maxLabelLength-len(suffix))] + suffix
		}
		labels[i], taken[label] = label, true
	}
	return labels
}

func plain(id string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.Is(unicode.Mn, r):
			return -1
		case r < unicode.MaxASCII && (unicode.IsLetter(r) || unicode.IsDigit(r)):
			return r
		default:
			return '_'
		}
	}, norm.NFD.String(id))
}

// Join makes one index of several: Join("a", "b") is "a,b".
func Join(labels ...string) string { return strings.Join(labels, ",") }
