package tree

import (
	"encoding/json"
	"errors"
	"strings"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"
)

// maxAliased is the number of values that aliases may add to a file.
const maxAliased = 1_000_000

// YAML reads one YAML document, with its aliases and merge keys expanded.
func YAML(source string) (*Value, error) {
	if json.Valid([]byte(source)) {
		return JSON(source)
	}
	pieces := cutIntoPieces(source)
	for _, p := range pieces {
		if len(p.text) > maxPieceBytes {
			return nil, Position{Line: p.linesBefore + 1}.Errorf(`%d KiB of YAML follow in one piece, and the limit is %d KiB; start each entry of a long list with "- " on its own line, or use JSON`,
				len(p.text)>>10, maxPieceBytes>>10)
		}
	}
	r := yamlReader{anchors: map[string]anchor{}}
	root, err := r.document(source, pieces[0].text, 0)
	if err != nil {
		return nil, err
	}
	for _, p := range pieces[1:] {
		more, err := r.document(source, "continued:\n"+p.text, p.linesBefore-1)
		if err != nil {
			return nil, err
		}
		if len(root.Items) == 0 || len(more.Items) == 0 {
			return nil, more.Errorf("not valid YAML: a list stands inside a text")
		}
		list := root.Items[len(root.Items)-1]
		list.Items, root.Items = append(list.Items, more.Items[0].Items...), append(root.Items, more.Items[1:]...)
	}
	return root, nil
}

// document parses a part of the source that stands a number of lines down.
func (r *yamlReader) document(source, part string, linesDown int32) (root *Value, err error) {
	start := Position{linesDown + 1, 1}
	r.linesDown = linesDown
	defer func() {
		// The library panics on some malformed documents.
		if recover() != nil {
			root, err = nil, start.Errorf("not valid YAML")
		}
	}()
	tokens := lexer.Tokenize(part)
	if err := r.checkNesting(tokens); err != nil {
		return nil, err
	}
	file, err := parser.Parse(tokens, 0, parser.AllowDuplicateMapKey())
	if syntax := yaml.Error(nil); errors.As(err, &syntax) {
		at := r.positionOf(syntax.GetToken())
		return nil, at.Errorf("not valid YAML: %s%s", syntax.GetMessage(), unseenCause(source, at))
	} else if err != nil {
		return nil, start.Errorf("not valid YAML: %v", err)
	}
	for _, document := range file.Docs {
		if document.Body == nil || document.Body.Type() == ast.DirectiveType {
			continue
		}
		if root != nil {
			return nil, r.positionOf(document.Body.GetToken()).Errorf("a second YAML document starts here; keep one in a file")
		}
		if root, err = r.value(document.Body, 0); err != nil {
			return nil, err
		}
	}
	if root == nil {
		root = &Value{Position: start}
	}
	return root, nil
}

// unseenCause points out white space on a line that looks right and is not.
func unseenCause(source string, at Position) string {
	for line := range strings.Lines(source) {
		switch at.Line--; {
		case at.Line > 0:
		case at.Line == 0 && strings.Contains(line, "\u00a0"):
			return "; the line holds a no-break space, which YAML does not take as a space"
		case at.Line == 0 && strings.HasPrefix(strings.TrimLeft(line, " "), "\t"):
			return "; indent with spaces"
		}
	}
	return ""
}

// checkNesting runs before the parser, whose memory grows with the square of the depth.
func (r *yamlReader) checkNesting(tokens token.Tokens) error {
	brackets := 0
	var indents []int
	for _, t := range tokens {
		switch t.Type {
		case token.SequenceStartType, token.MappingStartType:
			brackets++
		case token.SequenceEndType, token.MappingEndType:
			brackets = max(brackets-1, 0)
		case token.SequenceEntryType, token.MappingKeyType:
			for len(indents) > 0 && indents[len(indents)-1] >= t.Position.Column {
				indents = indents[:len(indents)-1]
			}
			indents = append(indents, t.Position.Column)
		}
		if brackets+len(indents) > MaxDepth {
			return tooDeep(r.positionOf(t))
		}
	}
	return nil
}

func (r *yamlReader) positionOf(t *token.Token) Position {
	if t == nil || t.Position == nil {
		return Position{r.linesDown + 1, 1}
	}
	return Position{r.linesDown + int32(t.Position.Line), int32(t.Position.Column)}
}

type anchor struct {
	value *Value
	size  int
}

type yamlReader struct {
	anchors         map[string]anchor
	values, aliased int
	linesDown       int32
}

func (r *yamlReader) value(node ast.Node, depth int) (*Value, error) {
	v := &Value{Position: r.positionOf(node.GetToken())}
	if depth > MaxDepth {
		return nil, tooDeep(v.Position)
	}
	r.values++
	switch node := node.(type) {
	case *ast.TagNode:
		return r.value(node.Value, depth+1)
	case *ast.MappingKeyNode:
		return r.value(node.Value, depth+1)
	case *ast.AnchorNode:
		before := r.values
		value, err := r.value(node.Value, depth+1)
		r.anchors[node.Name.GetToken().Value] = anchor{value, r.values - before}
		return value, err
	case *ast.AliasNode:
		name := node.Value.GetToken().Value
		target, ok := r.anchors[name]
		if !ok {
			return nil, v.Errorf("no anchor &%s stands before this alias; quote text that starts with *", name)
		}
		r.values += target.size
		if r.aliased += target.size; r.aliased > maxAliased {
			return nil, v.Errorf("aliases expand to more than %d values, which is the limit", maxAliased)
		}
		v.Kind, v.Text, v.Items = target.value.Kind, target.value.Text, target.value.Items
	case *ast.SequenceNode:
		v.Kind = List
		for _, entry := range node.Values {
			item, err := r.value(entry, depth+1)
			if err != nil {
				return nil, err
			}
			v.Items = append(v.Items, item)
		}
	case *ast.MappingNode:
		if !node.IsFlowStyle && len(node.Values) > 0 {
			v.Position = r.positionOf(node.Values[0].Key.GetToken())
		}
		return v, r.fillMap(v, node.Values, depth)
	case *ast.MappingValueNode:
		v.Position = r.positionOf(node.Key.GetToken())
		return v, r.fillMap(v, []*ast.MappingValueNode{node}, depth)
	case *ast.NullNode:
		if node.Token.Type != token.ImplicitNullType {
			v.Text = node.Token.Value
		}
	case *ast.LiteralNode:
		v.Kind, v.Text = Scalar, strings.TrimSuffix(node.Value.Value, "\n")
	default:
		v.Kind, v.Text = Scalar, node.GetToken().Value
	}
	return v, nil
}

func (r *yamlReader) fillMap(v *Value, entries []*ast.MappingValueNode, depth int) error {
	v.Kind = Map
	var merged []*Value
	written := map[string]bool{}
	for _, entry := range entries {
		key, err := r.value(entry.Key, depth+1)
		if err != nil {
			return err
		}
		item, err := r.value(entry.Value, depth+1)
		if err != nil {
			return err
		}
		switch {
		case !entry.Key.IsMergeKey():
			item.Key, item.KeyPosition = key.Text, key.Position
			v.Items = append(v.Items, item)
			written[key.Text] = true
		case item.Kind == Map:
			merged = append(merged, item.Items...)
		case item.Kind == List:
			for _, part := range item.Items {
				if part.Kind != Map {
					return part.Errorf("<< merges maps only")
				}
				merged = append(merged, part.Items...)
			}
		default:
			return item.Errorf("<< merges maps only")
		}
	}
	for _, item := range merged {
		if !written[item.Key] {
			v.Items = append(v.Items, item)
			written[item.Key] = true
		}
	}
	return nil
}
