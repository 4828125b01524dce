package tree

import (
	"encoding/xml"
	"errors"
	"io"
	"strings"
)

// XML reads an XML document and returns its root element. An element is a Map with
// its character data as Text; an attribute is an item whose key starts with "@".
func XML(source string) (*Value, error) {
	decoder := xml.NewDecoder(strings.NewReader(source))
	// The source is UTF-8 by now, whatever it declares.
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	decoder.Entity = xml.HTMLEntity
	place := newLocator(source)
	document := &Value{}
	open, content := []*Value{document}, [][]byte{nil}
	for {
		at := place.position(int(decoder.InputOffset()))
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		} else if syntax := (*xml.SyntaxError)(nil); errors.As(err, &syntax) {
			return nil, Position{Line: int32(syntax.Line)}.Errorf("not valid XML: %s", syntax.Msg)
		} else if err != nil {
			return nil, at.Errorf("not valid XML: %v", err)
		}
		last := len(open) - 1
		switch token := token.(type) {
		case xml.StartElement:
			if last >= MaxDepth {
				return nil, tooDeep(at)
			}
			element := &Value{Position: at, Kind: Map, Key: token.Name.Local}
			for _, attribute := range token.Attr {
				element.Items = append(element.Items, &Value{Position: at, Kind: Scalar, Key: "@" + attribute.Name.Local, Text: attribute.Value})
			}
			open[last].Items = append(open[last].Items, element)
			open, content = append(open, element), append(content, nil)
		case xml.CharData:
			content[last] = append(content[last], token...)
		case xml.EndElement:
			open[last].Text = strings.TrimSpace(string(content[last]))
			open, content = open[:last], content[:last]
		}
	}
	if len(document.Items) != 1 {
		return nil, Position{1, 1}.Errorf("not valid XML: there are %d root elements", len(document.Items))
	}
	return document.Items[0], nil
}
