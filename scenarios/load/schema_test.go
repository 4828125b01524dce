package load_test

import (
	"bytes"
	"encoding/json"
	"flag"
	"os"
	"path/filepath"
	"testing"

	"github.com/goccy/go-yaml"
	"github.com/google/jsonschema-go/jsonschema"

	"github.com/lambdaplan/lambdaplan/gen/formulations"
	"github.com/lambdaplan/lambdaplan/scenarios/load"
)

var update = flag.Bool("update", false, "rewrite the published schema")

const publishedSchema = "../../docs/scenario.schema.json"

func TestPublishedSchemaIsCurrent(t *testing.T) {
	schema, err := load.Schema(formulations.Rules())
	if err != nil {
		t.Fatal(err)
	}
	if *update {
		if err := os.WriteFile(publishedSchema, schema, 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if published, err := os.ReadFile(publishedSchema); err != nil || !bytes.Equal(published, schema) {
		t.Error("the schema in docs is stale; run: go test ./scenarios/load -run Schema -update")
	}
}

func TestSchemaAgreesWithTheLoader(t *testing.T) {
	encoded, err := load.Schema(append(formulations.Rules(), rules...))
	var schema jsonschema.Schema
	if err != nil || json.Unmarshal(encoded, &schema) != nil {
		t.Fatalf("no schema: %v", err)
	}
	resolved, err := schema.Resolve(&jsonschema.ResolveOptions{ValidateDefaults: true})
	if err != nil {
		t.Fatal(err)
	}
	validate := func(source []byte) error {
		var instance any
		converted, err := yaml.YAMLToJSON(source)
		if err != nil || json.Unmarshal(converted, &instance) != nil {
			t.Fatalf("cannot convert %s: %v", source, err)
		}
		return resolved.Validate(instance)
	}
	for _, path := range shippedScenarios(t) {
		source, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		if err := validate(source); err != nil {
			t.Errorf("%s: %v", filepath.Base(path), err)
		}
	}
	for addition, valid := range map[string]bool{
		"params: {share: 1/3, most: unlimited, ports: [{gbps: 1, cost: 2}]}": true,
		"fibers: [{a: A, b: B, risks: duct}]":                                true,
		"params: {rte: 1}":                                                   false,
		"params: {rate: 0}":                                                  false,
		"params: {approach: joint}":                                          false,
		"params: {ports: [{gbps: 1}]}":                                       false,
		"fibers: [{a: A}]":                                                   false,
		"fibers: [{a: A, b: B, wavelengths: 1.5}]":                           false,
		"routers: [{id: r, role: core, at: A}]":                              false,
		"links: []":                                                          false,
	} {
		source := []byte(pair + addition)
		_, _, loadErr := load.Bytes("s.yaml", source, load.Options{Rules: rules})
		if err := validate(source); (err == nil) != valid || (loadErr == nil) != valid {
			t.Errorf("%s: the schema says %v, and the loader %v", addition, err, loadErr)
		}
	}
	for key, property := range schema.Properties {
		if property.Description == "" {
			t.Errorf("%s has no description", key)
		}
	}
}
