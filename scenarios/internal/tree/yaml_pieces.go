package tree

import (
	"regexp"
	"strings"
)

const (
	// pieceBytes is the size at which a long list is cut. The YAML library needs
	// about 300 times the memory of the text that it is given at once.
	pieceBytes = 16 << 10
	// maxPieceBytes is the most YAML that may stand between two possible cuts.
	maxPieceBytes = 1 << 20
)

var topLevelKey = regexp.MustCompile(`^\w+:\s*(#.*)?\s*$`)

// piece is a run of whole lines. Every piece but the first continues the top-level
// list in which the piece before it ends.
type piece struct {
	text        string
	linesBefore int32
}

// cutIntoPieces cuts only before an entry of a block list under a top-level key.
// No value can span such a line, since it would have to be indented further.
func cutIntoPieces(source string) []piece {
	var pieces []piece
	var start, offset int
	var startLine, lines int32
	afterKey, entry := false, ""
	for line := range strings.Lines(source) {
		content := strings.TrimLeft(line, " ")
		indent := len(line) - len(content)
		isEntry := strings.HasPrefix(content, "- ") || content == "-\n"
		switch {
		case strings.TrimSpace(content) == "" || content[0] == '#':
		case afterKey && isEntry:
			afterKey, entry = false, line[:indent+1]
		case entry != "" && isEntry && indent+1 == len(entry):
			if offset-start >= pieceBytes {
				pieces = append(pieces, piece{source[start:offset], startLine})
				start, startLine = offset, lines
			}
		case entry == "" || indent < len(entry):
			afterKey, entry = indent == 0 && topLevelKey.MatchString(line), ""
		}
		offset, lines = offset+len(line), lines+1
	}
	return append(pieces, piece{source[start:], startLine})
}
