package text

import (
	"fmt"
	"strings"
)

// Suggest returns `; did you mean "x"?` for the nearest choice, or "" if none is near.
func Suggest(written string, choices []string) string {
	word := []rune(strings.ToLower(written))
	if len(word) > 100 {
		return ""
	}
	nearest, least := "", len(word)/3+2
	for _, choice := range choices {
		if choice != written && Canonical(choice) == Canonical(written) {
			return fmt.Sprintf("; it looks like %q, but one stores its accents or spaces differently: %+q and %+q", choice, written, choice)
		}
		lower := strings.ToLower(choice)
		if len(lower) > 400 {
			continue
		}
		distance := editDistance(word, []rune(lower))
		if len(word) >= 3 && len(lower) >= 3 && (strings.Contains(lower, string(word)) || strings.Contains(string(word), lower)) {
			distance = min(distance, 2)
		}
		if distance < least && distance < len(word) {
			nearest, least = choice, distance
		}
	}
	if nearest == "" {
		return ""
	}
	return fmt.Sprintf("; did you mean %q?", nearest)
}

// SuggestOrList is Suggest, but lists the choices if none is near.
func SuggestOrList(written string, choices []string) string {
	if suggestion := Suggest(written, choices); suggestion != "" || len(choices) == 0 {
		return suggestion
	}
	return "; choose from " + strings.Join(choices, ", ")
}

// editDistance counts insertions, deletions, replacements and swaps of neighbours.
func editDistance(a, b []rune) int {
	older, previous, current := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range previous {
		previous[j] = j
	}
	for i := range a {
		current[0] = i + 1
		for j := range b {
			replace := previous[j]
			if a[i] != b[j] {
				replace++
			}
			current[j+1] = min(replace, previous[j+1]+1, current[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				current[j+1] = min(current[j+1], older[j-1]+1)
			}
		}
		older, previous, current = previous, current, older
	}
	return previous[len(b)]
}
