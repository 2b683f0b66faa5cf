package chart

import (
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

func (l *layout) drawAxes(c draw.Canvas) {
	ink := draw.LineStyle{Color: color.Black, Width: thinWidth}
	size := l.frame.Size()
	var marks [][]vg.Point
	// rule draws a grid line across the frame, and notes a mark at each end of it.
	rule := func(t tick, from, direction vg.Point, span vg.Length) {
		grid, mark := draw.LineStyle{Color: color.Gray{0xD0}, Width: 0.4}, direction.Scale(3.5)
		if t.label == nil {
			grid, mark = draw.LineStyle{Color: color.Gray{0xEC}, Width: 0.3}, direction.Scale(1.8)
		}
		to := from.Add(direction.Scale(span))
		c.StrokeLines(grid, []vg.Point{from, to})
		marks = append(marks, []vg.Point{from, from.Add(mark)}, []vg.Point{to, to.Sub(mark)})
	}
	for _, t := range l.x.ticks {
		from := vg.Point{X: c.X(l.x.place(t.value)), Y: c.Min.Y}
		rule(t, from, vg.Point{Y: 1}, size.Y)
		t.label.draw(c, from.Sub(vg.Point{Y: 5 + capHeight*tickSize}), tickSize, 0.5)
	}
	for _, t := range l.y.ticks {
		from := vg.Point{X: c.Min.X, Y: c.Y(l.y.place(t.value))}
		rule(t, from, vg.Point{X: 1}, size.X)
		t.label.draw(c, from.Sub(vg.Point{X: 3.5, Y: capHeight * tickSize / 2}), tickSize, 1)
	}
	c.StrokeLines(ink, marks...)
	c.Stroke(l.frame.Path())
}
