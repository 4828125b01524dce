package tree

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
)

// JSON reads one JSON value.
func JSON(source string) (*Value, error) {
	r := jsonReader{json.NewDecoder(strings.NewReader(source)), newLocator(source)}
	r.decoder.UseNumber()
	root, err := r.value(0)
	if err != nil {
		return nil, err
	}
	if _, at, _ := r.token(); at != r.position(len(source)) {
		return nil, at.Errorf("text follows the end of the JSON value")
	}
	return root, nil
}

type jsonReader struct {
	decoder *json.Decoder
	*locator
}

func (r jsonReader) token() (json.Token, Position, error) {
	rest := strings.TrimLeft(r.source[r.decoder.InputOffset():], " \t\r\n,:")
	at := r.position(len(r.source) - len(rest))
	token, err := r.decoder.Token()
	switch {
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return nil, at, at.Errorf("the JSON ends too early; is the file cut off?")
	case err != nil:
		return nil, at, at.Errorf("not valid JSON: %v", err)
	}
	return token, at, nil
}

func (r jsonReader) value(depth int) (*Value, error) {
	token, at, err := r.token()
	if err != nil {
		return nil, err
	}
	if depth > MaxDepth {
		return nil, tooDeep(at)
	}
	v := &Value{Position: at}
	switch token {
	case nil:
		return v, nil
	case json.Delim('['):
		v.Kind = List
	case json.Delim('{'):
		v.Kind = Map
	default:
		v.Kind, v.Text = Scalar, fmt.Sprint(token)
		return v, nil
	}
	for r.decoder.More() {
		var key json.Token
		var keyAt Position
		if v.Kind == Map {
			if key, keyAt, err = r.token(); err != nil {
				return nil, err
			}
		}
		item, err := r.value(depth + 1)
		if err != nil {
			return nil, err
		}
		item.Key, _ = key.(string)
		item.KeyPosition = keyAt
		v.Items = append(v.Items, item)
	}
	_, _, err = r.token()
	return v, err
}
