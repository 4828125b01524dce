package store

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/lambdaplan/lambdaplan/results/internal/runtest"
)

func TestManualMatchesTheSchema(t *testing.T) {
	content, err := os.ReadFile("../../docs/database.md")
	must(t, err)
	manual, s, run := string(content), filled(t, 0), runtest.Run(0)
	run.Tags = []string{"trial"}
	must(t, s.Save(run))
	queries := regexp.MustCompile("(?s)```sql\n(.*?)```").FindAllStringSubmatch(manual, -1)
	if len(queries) == 0 {
		t.Error("the manual has no queries")
	}
	for _, query := range queries {
		if rows, err := s.texts(query[1]); err != nil || len(rows) == 0 {
			t.Errorf("%s gave %v, %v", query[1], rows, err)
		}
	}
	names, err := s.texts(`WITH tables AS (SELECT name FROM sqlite_schema WHERE type = 'table')
		SELECT name FROM tables UNION SELECT c.name FROM tables, pragma_table_info(tables.name) c`)
	must(t, err)
	for _, name := range names {
		if !strings.Contains(manual, "`"+name+"`") {
			t.Errorf("the manual does not mention %s", name)
		}
	}
}
