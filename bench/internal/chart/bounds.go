package chart

import (
	"cmp"
	"image/color"
	"slices"

	"gonum.org/v1/plot/vg"
)

// isBound reports whether only the datum's upper end can be shown.
func (f *figure) isBound(d datum) bool { return f.logY && d.y == 0 }

// boundKey is empty for a figure without bounds.
func (f *figure) boundKey() []legendKey {
	if !slices.ContainsFunc(f.curves, func(c curve) bool { return slices.ContainsFunc(c.data, f.isBound) }) {
		return nil
	}
	return []legendKey{{"upper bound", style{color: color.Black, arrow: true}}}
}

// boundHeight is that of an arrow with its marker, and of another marker that would touch them.
const boundHeight = arrowLength + 2*markerRadius

// separateBounds sets bounds side by side where they would cover each other or a measured point.
func (l *layout) separateBounds() {
	var bounds []*vg.Point
	for _, t := range l.traces {
		for i := range t.bounds {
			bounds = append(bounds, &t.bounds[i])
		}
	}
	slices.SortStableFunc(bounds, func(a, b *vg.Point) int { return cmp.Or(cmp.Compare(a.X, b.X), cmp.Compare(b.Y, a.Y)) })
	for len(bounds) > 0 {
		n := 1
		for n < len(bounds) && bounds[n].X == bounds[0].X && bounds[n-1].Y-bounds[n].Y < boundHeight {
			n++
		}
		l.spread(bounds[:n])
		bounds = bounds[n:]
	}
}

// spread takes bounds at one x, from the top down.
func (l *layout) spread(group []*vg.Point) {
	top, bottom := *group[0], group[len(group)-1].Y-boundHeight
	covers := func(marker vg.Point) bool {
		return marker.X == top.X && marker.Y > bottom && marker.Y < top.Y+2*markerRadius
	}
	first, taken := -vg.Length(len(group)-1)/2, slices.ContainsFunc(l.traces, func(t trace) bool { return slices.ContainsFunc(t.markers, covers) })
	places := make([]vg.Length, len(group))
	if taken { // the middle stays free
		first = -vg.Length(len(group) / 2)
	}
	for i := range places {
		if places[i] = first + vg.Length(i); taken && places[i] >= 0 {
			places[i]++
		}
	}
	spacing := min(2.6*markerRadius, 0.03*l.frame.Size().X/max(places[len(places)-1], 1)) // stays within the axis margin
	for i, bound := range group {
		bound.X += places[i] * spacing
	}
}
