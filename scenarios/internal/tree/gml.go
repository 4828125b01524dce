package tree

import (
	"html"
	"regexp"
	"strings"
	"unicode"
)

// entity asks for the semicolon, so that a label such as "R&copy" stays as it is.
var entity = regexp.MustCompile(`&#?\w+;`)

// GML reads a file in the Graph Modelling Language: keys, each followed by a number,
// a quoted string or a bracketed list of more keys.
func GML(source string) (*Value, error) {
	r := gmlReader{locator: newLocator(strings.TrimRightFunc(source, unicode.IsSpace))}
	root := &Value{Position: Position{1, 1}, Kind: Map}
	return root, r.fill(root, 0)
}

type gmlReader struct {
	*locator
	next int
}

// token returns "" at the end. A string keeps its quotes.
func (r *gmlReader) token() (string, Position) {
	rest := strings.TrimSpace(r.source[r.next:])
	for strings.HasPrefix(rest, "#") {
		_, rest, _ = strings.Cut(rest, "\n")
		rest = strings.TrimSpace(rest)
	}
	start := len(r.source) - len(rest)
	size := strings.IndexAny(rest, " \t\n[]\"")
	switch {
	case size < 0:
		size = len(rest)
	case rest[0] == '"':
		size = strings.IndexByte(rest[1:], '"') + 2
	case size == 0:
		size = 1
	}
	r.next = start + size
	return rest[:size], r.position(start)
}

func (r *gmlReader) fill(list *Value, depth int) error {
	if depth > MaxDepth {
		return tooDeep(list.Position)
	}
	for {
		key, keyAt := r.token()
		switch {
		case key == "" && depth == 0, key == "]" && depth > 0:
			return nil
		case key == "":
			return list.Errorf("not valid GML: this [ is never closed; is the file cut off?")
		case strings.ContainsAny(key[:1], `[]"0123456789+-.`):
			return keyAt.Errorf("not valid GML: expected a key, found %.40q", key)
		}
		written, at := r.token()
		item := &Value{Position: at, Kind: Scalar, Key: key, KeyPosition: keyAt, Text: written}
		list.Items = append(list.Items, item)
		switch {
		case written == "[":
			item.Kind, item.Text = Map, ""
			if err := r.fill(item, depth+1); err != nil {
				return err
			}
		case written == "" || written == "]":
			return keyAt.Errorf("not valid GML: %.40q has no value", key)
		case written == `"`:
			return at.Errorf("not valid GML: this quote is never closed")
		case written[0] == '"':
			item.Text = entity.ReplaceAllStringFunc(written[1:len(written)-1], html.UnescapeString)
		}
	}
}
