package design

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/lambdaplan/lambdaplan/internal/fields"
)

// Canonicalize orders the design and renumbers its lightpaths, so that designs
// which differ only in numbering, order or the direction in which a bidirectional
// route is written become equal. It replaces slices rather than change them.
func (d *Design) Canonicalize() {
	d.Metrics = maps.Clone(d.Metrics)
	for name, value := range d.Metrics {
		d.Metrics[name] = tidy(value)
	}
	d.Costs = rebuilt(d.Costs, func(c Cost) Cost { return Cost{c.Item, tidy(c.Quantity), tidy(c.Cost)} })
	d.Fibers = sorted(d.Fibers, func(f Fiber) string { return f.ID })
	d.Routers = sorted(rebuilt(d.Routers, Router.canonical), func(r Router) string { return r.ID })
	d.Lightpaths = rebuilt(d.Lightpaths, Lightpath.canonical)
	d.Flows = rebuilt(d.Flows, Flow.canonical)
	d.Recoveries = rebuilt(d.Recoveries, func(r Recovery) Recovery {
		r.Lightpaths, r.Flows = rebuilt(r.Lightpaths, Lightpath.canonical), rebuilt(r.Flows, Flow.canonical)
		return r
	})

	ids := numbering{}
	ids.assign("lp", d.Lightpaths, d.uses())
	d.Lightpaths, d.Flows = ids.lightpaths(d.Lightpaths), ids.flows(d.Flows)
	d.Recoveries = sorted(rebuilt(d.Recoveries, ids.recovery), func(r Recovery) string {
		return fmt.Sprint(r.Failure.Kind, " ", r.Failure.ID, " ", r.Failure.Router)
	})
}

// tidy drops the last digits of a sum, which depend on the order of its terms.
func tidy(value float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'g', 12, 64), 64)
	return rounded
}

func rebuilt[T any](items []T, change func(T) T) []T {
	result := make([]T, len(items))
	for i, item := range items {
		result[i] = change(item)
	}
	return result
}

func sorted[T any](items []T, key func(T) string) []T {
	keys, order := make([]string, len(items)), make([]int, len(items))
	for i, item := range items {
		keys[i], order[i] = key(item), i
	}
	slices.SortStableFunc(order, func(a, b int) int { return CompareIDs(keys[a], keys[b]) })
	result := make([]T, len(items))
	for i, from := range order {
		result[i] = items[from]
	}
	return result
}

// CompareIDs orders ids as people do: "n2" comes before "n10".
func CompareIDs(a, b string) int {
	for a != "" && b != "" {
		length := 1
		if m, n := digits(a[:1]), digits(b[:1]); m > 0 && n > 0 {
			if length = digits(a); length != digits(b) {
				return cmp.Compare(length, digits(b))
			}
		}
		if order := strings.Compare(a[:length], b[:length]); order != 0 {
			return order
		}
		a, b = a[length:], b[length:]
	}
	return cmp.Compare(len(a), len(b))
}

// digits counts those with which a text begins.
func digits(text string) int {
	count := 0
	for count < len(text) && '0' <= text[count] && text[count] <= '9' {
		count++
	}
	return count
}

func (r Router) canonical() Router {
	r.Ports = append([]Ports{}, r.Ports...)
	slices.SortFunc(r.Ports, func(a, b Ports) int { return cmp.Compare(a.Gbps, b.Gbps) })
	return r
}

// canonical must turn round every field that is written from one end.
func (l Lightpath) canonical() Lightpath {
	l.Fibers = append([]string{}, l.Fibers...)
	if !l.Directed && CompareIDs(l.From, l.To) > 0 {
		l.From, l.To, l.FromPortGbps, l.ToPortGbps = l.To, l.From, l.ToPortGbps, l.FromPortGbps
		slices.Reverse(l.Fibers)
		l.FirstSlot, l.Regenerators = l.slotsFromOtherEnd()
	}
	return l
}

func (f Flow) canonical() Flow {
	f.Gbps = tidy(f.Gbps)
	if f.Directed || CompareIDs(f.From, f.To()) <= 0 {
		return f
	}
	hops, at := make([]Hop, len(f.Hops)), f.From
	for i, hop := range f.Hops {
		hops[len(hops)-1-i], at = Hop{To: at, Lightpaths: hop.Lightpaths}, hop.To
	}
	f.From, f.Hops = at, hops
	return f
}

// otherFields are those that shape does not name. A field added to Lightpath is among them.
var otherFields = fields.Beyond[Lightpath]("id", "from", "to", "directed", "fibers", "gbps", "role", "protects", "ip_link", "from_port_gbps", "to_port_gbps")

// shape describes a lightpath without its id or the id of another.
func (l Lightpath) shape() string {
	role := slices.Index([]Role{Working, Spare, Protection}, l.Role)
	shape := fmt.Sprint(l.From, "\x00", l.To, "\x00", role, len(l.Fibers), l.Fibers, l.Gbps, l.IPLink, l.FromPortGbps, l.ToPortGbps)
	for _, field := range otherFields.Set(&l) {
		shape += "\x00" + field.String() + "\x00"
	}
	return shape
}

// uses describes what each lightpath does, which is all that tells parallel ones apart.
func (d *Design) uses() map[string][]string {
	uses := flowUses(map[string][]string{}, "", d.Flows)
	for _, l := range d.Lightpaths {
		if l.Protects != "" {
			uses[l.Protects] = append(uses[l.Protects], l.shape())
		}
	}
	for _, r := range d.Recoveries {
		when := "~" + string(r.Failure.Kind) + r.Failure.Router
		if r.Failure.Kind != PortFailure {
			when += r.Failure.ID
		}
		flowUses(uses, when, r.Flows)
		for _, l := range r.Lightpaths {
			uses[l.ID] = append(uses[l.ID], when+l.shape())
		}
		for _, id := range r.Released {
			uses[id] = append(uses[id], when)
		}
	}
	return uses
}

func flowUses(uses map[string][]string, when string, flows []Flow) map[string][]string {
	for _, f := range flows {
		use := fmt.Sprint(when, f.Demand, f.Role, f.From, f.Gbps)
		for _, hop := range f.Hops {
			for _, id := range hop.Lightpaths {
				uses[id] = append(uses[id], use)
			}
		}
	}
	return uses
}

// numbering maps old lightpath ids to new ones.
type numbering map[string]string

func (n numbering) assign(prefix string, lightpaths []Lightpath, uses map[string][]string) {
	identity := make(map[string]string, len(lightpaths))
	for _, l := range lightpaths {
		identity[l.ID] = l.shape() + strings.Join(slices.Sorted(slices.Values(uses[l.ID])), "\x00")
	}
	// Being one-way only breaks ties: as part of the shape it would renumber stored designs.
	lightpaths = sorted(lightpaths, func(l Lightpath) string { return strconv.FormatBool(l.Directed) })
	count := 0
	for _, l := range sorted(lightpaths, func(l Lightpath) string { return identity[l.ID] + identity[l.Protects] }) {
		if _, assigned := n[l.ID]; !assigned {
			count++
			n[l.ID] = prefix + strconv.Itoa(count)
		}
	}
}

// id marks a reference to no lightpath, so that renumbering cannot make it valid.
func (n numbering) id(old string) string {
	if id, known := n[old]; known || old == "" {
		return id
	}
	return strings.TrimSuffix(old, "?") + "?"
}

func (n numbering) ids(old []string) []string {
	ids := rebuilt(old, n.id)
	slices.SortFunc(ids, CompareIDs)
	return ids
}

func (n numbering) lightpaths(lightpaths []Lightpath) []Lightpath {
	return sorted(rebuilt(lightpaths, func(l Lightpath) Lightpath {
		l.ID, l.Protects = n.id(l.ID), n.id(l.Protects)
		return l
	}), func(l Lightpath) string { return l.ID })
}

func (n numbering) flows(flows []Flow) []Flow {
	return sorted(rebuilt(flows, func(f Flow) Flow {
		f.Hops = rebuilt(f.Hops, func(h Hop) Hop { return Hop{h.To, n.ids(h.Lightpaths)} })
		return f
	}), func(f Flow) string {
		return fmt.Sprint(f.Demand, "\x00", f.Role != Working, f.From, len(f.Hops), f.Hops, f.Gbps)
	})
}

func (n numbering) recovery(r Recovery) Recovery {
	if r.Failure.Kind == PortFailure {
		r.Failure.ID = n.id(r.Failure.ID)
	}
	if len(r.Lightpaths) > 0 {
		n = maps.Clone(n)
		n.assign("new", r.Lightpaths, flowUses(map[string][]string{}, "", r.Flows))
	}
	r.Lightpaths, r.Released, r.Flows = n.lightpaths(r.Lightpaths), n.ids(r.Released), n.flows(r.Flows)
	return r
}
