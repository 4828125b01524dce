package archive

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"time"

	"github.com/lambdaplan/lambdaplan/results/record"
	"github.com/lambdaplan/lambdaplan/results/store"
)

// Imported says what became of one archived run.
type Imported struct {
	// Run is its id in the database. That differs from ArchivedAs if another run
	// had the id, as happens when two people make the same sweep.
	Run        string `json:"run"`
	ArchivedAs string `json:"archived_as"`
	// Added is false if the run was there already.
	Added bool `json:"added"`
}

// Import stores all of the runs or none, and never changes a stored run. The caller
// checks the archive first. Importing it again does nothing.
func (a *Archive) Import(db *store.Store) ([]Imported, error) {
	ids := make([]string, len(a.Runs))
	for i, run := range a.Runs {
		ids[i] = run.ID
	}
	namesakes, err := db.ListBrief(store.Filter{IDs: ids})
	if err != nil {
		return nil, err
	}
	stored := map[string]*record.Summary{}
	for i, summary := range namesakes {
		stored[summary.ID] = &namesakes[i]
	}
	runs := slices.Clone(a.Runs)
	for i, run := range runs {
		if other := stored[run.ID]; other != nil && !store.SameRun(other, &run.Summary) {
			renamed := *run
			digest := sha256.Sum256(fmt.Append(nil, run.ID, run.Created.UTC().Format(time.RFC3339Nano), run.Seconds, run.DesignHash))
			renamed.ID = fmt.Sprintf("%x", digest[:8])
			runs[i] = &renamed
		}
	}
	added, err := db.SaveAll(runs)
	if err != nil {
		return nil, err
	}
	slices.Sort(added)
	results := make([]Imported, len(runs))
	for i, run := range runs {
		_, isNew := slices.BinarySearch(added, run.ID)
		results[i] = Imported{run.ID, ids[i], isNew}
	}
	return results, nil
}
