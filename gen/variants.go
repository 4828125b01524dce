package gen

import (
	"math"
	"strconv"
)

// addSlack lets each limit be exceeded, and minimises the total excess instead.
func (m *Model) addSlack(limits []Limit) {
	for _, c := range m.columns.all() {
		c.cost = 0
	}
	m.negated = false
	slackOf := map[int]int{}
	for at, limit := range limits {
		if i, ok := m.rowNames.find([]byte(limit.Row)); ok && m.rows.at(i).sense == atMost {
			name := []byte(Name(slackVariable, strconv.Itoa(at)))
			if j, added := m.columnNames.intern(name, hashName(name)); added {
				m.columns.add(column{cost: 1, upper: math.Inf(1)})
				slackOf[i] = j
			}
		}
	}
	old, k := *m, 0
	m.entryColumns, m.entryValues = paged[int32]{}, paged[float64]{}
	for i, r := range m.rows.all() {
		for ; k < int(r.end); k++ {
			m.addEntry(old.entry(k))
		}
		if j, ok := slackOf[i]; ok {
			m.addEntry(j, -1)
		}
		r.end = int32(m.Nonzeros())
	}
}

// relax drops integrality.
func (m *Model) relax() {
	for _, c := range m.columns.all() {
		c.integer = false
	}
}
