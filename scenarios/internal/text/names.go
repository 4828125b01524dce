package text

import "fmt"

// Names hands out names that differ from each other. It maps each name that is
// taken to the last suffix tried on it.
type Names map[string]int

// Reserve keeps a name from being handed out.
func (names Names) Reserve(name string) { names[name] = max(names[name], 1) }

// Unique returns the name wanted if it is free, and else the first free one of
// "name.2", "name.3" and so on.
func (names Names) Unique(wanted string) string {
	name := wanted
	for names[name] > 0 {
		names[wanted]++
		name = fmt.Sprintf("%s.%d", wanted, names[wanted])
	}
	names[name] = 1
	return name
}
