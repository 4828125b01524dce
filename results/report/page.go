package report

import (
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"html/template"
	"io"
	"strconv"
	"strings"
)

var (
	//go:embed page.html
	pageText string
	//go:embed page.css
	pageStyle string
	//go:embed page.js
	pageScript string
)

type page struct {
	Title, Subtitle, Verdict string
	Warnings                 []string
	Tiles                    []tile
	Explorer                 *explorer
	Sections                 []section
	Policy                   string
	Style                    template.CSS
	Script                   template.JS
}

// WriteHTML writes the page.
func (r *Report) WriteHTML(w io.Writer) error {
	t, err := template.New("page").Funcs(template.FuncMap{
		// The canvas has escaped all text in a figure.
		"inline":  func(f Figure) template.HTML { return template.HTML(f.SVG) },
		"base64":  func(data string) template.HTMLAttr { return template.HTMLAttr(`data-catalog="` + data + `"`) },
		"numeric": table.numeric,
		// Maps wrap rather than shrink until their names cannot be read.
		"narrowest": func(maps []Figure) int { return int(max(330, 0.74*maps[0].width)) },
	}).Parse(pageText)
	if err != nil {
		return err
	}
	// The policy lets no other script run, and nothing be fetched. A browser hashes the
	// script with bare line feeds, however it was checked out.
	script := strings.ReplaceAll(pageScript, "\r\n", "\n")
	hash := sha256.Sum256([]byte(script))
	policy := "default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src 'sha256-" + base64.StdEncoding.EncodeToString(hash[:]) + "'"
	return t.Execute(w, page{
		r.title, r.subtitle, r.verdict, r.warnings, r.tiles, r.explorer, r.sections,
		policy, template.CSS(pageStyle), template.JS(script),
	})
}

// numeric tells which columns hold only numbers, and so are set flush right.
func (t table) numeric() []bool {
	if t.Head == nil {
		return make([]bool, 2)
	}
	numeric := make([]bool, len(t.Head))
	for column := range numeric {
		for _, row := range t.Rows {
			cell := strings.TrimSuffix(row[column], "%")
			if _, err := strconv.ParseFloat(cell, 64); err == nil {
				numeric[column] = true
			} else if cell != "" && cell != "–" && cell != "-" {
				numeric[column] = false
				break
			}
		}
	}
	return numeric
}
