package text

import (
	"math"
	"strconv"
	"strings"
)

// Number reads a finite decimal number. It refuses the other spellings that Go or
// YAML would take, such as 0x10, 1_000 and Inf.
func Number(written string) (float64, bool) {
	if strings.Trim(written, "0123456789+-.eE") != "" || strings.ContainsAny(written, "_xXpP") {
		return 0, false
	}
	number, err := strconv.ParseFloat(written, 64)
	if number == 0 {
		number = 0 // -0 would hash differently
	}
	return number, err == nil
}

// Format writes a number in the fewest digits that read back as the same number.
func Format(number float64) string {
	if size := math.Abs(number); size != 0 && (size < 1e-6 || size >= 1e21) {
		return strconv.FormatFloat(number, 'e', -1, 64)
	}
	return strconv.FormatFloat(number, 'f', -1, 64)
}

// Tidy rounds away the noise that sums and products leave in the last digits.
func Tidy(number float64) float64 {
	tidy, err := strconv.ParseFloat(strconv.FormatFloat(number, 'g', 14, 64), 64)
	if err != nil {
		return number
	}
	return tidy
}

// Quote quotes a user's text, shortened if it is long.
func Quote(written string) string {
	if runes := []rune(written); len(runes) > 60 {
		written = string(runes[:60]) + "..."
	}
	return strconv.Quote(written)
}

// Bool reads the usual spellings of true and false.
func Bool(written string) (truth, ok bool) {
	switch strings.ToLower(written) {
	case "true", "yes", "on", "1":
		return true, true
	case "false", "no", "off", "0":
		return false, true
	}
	return false, false
}
