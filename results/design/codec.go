package design

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"io"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/lambdaplan/lambdaplan/scenarios"
)

// Encode writes the design as JSON.
func (d *Design) Encode(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", " ")
	return encoder.Encode(d)
}

// Decode reads a design file. The name is for error messages.
func Decode(name string, saved []byte) (*Design, error) {
	// A Windows shell saves redirected output as UTF-16 with a byte-order mark.
	data, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), saved)
	if err != nil {
		return nil, scenarios.Problems{{File: name, Message: err.Error()}}
	}
	var heading struct {
		Version int `json:"version"`
	}
	if err := json.Unmarshal(data, &heading); err != nil {
		return nil, notADesign(name, data, err)
	}
	if heading.Version > Version {
		return nil, scenarios.BadInput("%s: design version %d is newer than this lambdaplan reads (%d)", name, heading.Version, Version)
	}
	if heading.Version < 1 {
		return nil, scenarios.BadInput(`%s: not a design file, as it has no "version"; "solve -o FILE" writes one`, name)
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	d := new(Design)
	if err := decoder.Decode(d); err != nil {
		return nil, notADesign(name, data, err)
	}
	return d, nil
}

func notADesign(name string, data []byte, err error) error {
	message := strings.TrimPrefix(err.Error(), "json: ")
	var syntax *json.SyntaxError
	var mismatch *json.UnmarshalTypeError
	offset := 0
	if errors.As(err, &syntax) {
		offset = int(syntax.Offset)
	} else if errors.As(err, &mismatch) {
		offset, message = int(mismatch.Offset), mismatch.Field+" cannot be of type "+mismatch.Value
	} else if key, unknown := strings.CutPrefix(message, "unknown field "); unknown {
		offset = max(0, bytes.Index(data, []byte(key)))
	}
	line := 1 + bytes.Count(data[:min(offset, len(data))], []byte("\n"))
	return scenarios.Problems{{File: name, Line: line, Message: "not a design file: " + message}}
}

// Hash is equal for two canonical designs that differ in no layer.
func (d *Design) Hash() string {
	layers := *d
	layers.Scenario, layers.ScenarioHash = "", ""
	hash := sha256.New()
	_ = json.NewEncoder(hash).Encode(layers) // a verified design holds finite numbers only
	return hex.EncodeToString(hash.Sum(nil))
}
