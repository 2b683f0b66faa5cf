package chart

import (
	"fmt"
	"image/color"
	"io"
	"slices"
	"strconv"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/uepldpc/uepldpc/bench/errorrate"
)

const (
	baseWidth   vg.Length = 8 * vg.Inch
	largestCell vg.Length = 20
	// readableCell is the smallest that holds a shift of three digits.
	readableCell vg.Length = 7.5
	baseStrip    vg.Length = 4
)

var mixedInk = color.Gray{0x99}

// Base draws a quasi-cyclic code's base matrix with a colour for each class, and the
// shifts where they fit.
func Base(w io.Writer, format string, code errorrate.CodeSummary) error {
	if err := code.Validate(); err != nil {
		return fmt.Errorf("%w: %w", ErrInvalidPlot, err)
	}
	base := code.Base
	if base == nil {
		return fmt.Errorf("%w: the code has no base matrix", ErrInvalidPlot)
	}
	columns, rows, keys := len(base.Classes), len(base.Columns), baseLegend(code)
	cell := min(largestCell, baseWidth/vg.Length(max(columns, rows)))
	at := vg.Point{X: 2*labelSize + plain(strconv.Itoa(rows-1)).width(tickSize) + 2, Y: bottomMargin + keys.size().Y + edgeMargin/2}
	frame := vg.Rectangle{Min: at, Max: at.Add(vg.Point{X: vg.Length(columns), Y: vg.Length(rows)}.Scale(cell))}
	// The page keeps its width, so that all such figures have letters of one size.
	page := vg.Point{X: at.X + max(baseWidth, keys.size().X) + 2*edgeMargin, Y: frame.Max.Y + 2*baseStrip + edgeMargin}
	return writePage(w, format, page, func(canvas vg.Canvas) {
		c := draw.Canvas{Canvas: canvas, Rectangle: frame}
		c.FillPolygon(color.White, corners(vg.Rectangle{Max: page}))
		for j, class := range base.Classes {
			corner := vg.Point{X: at.X + vg.Length(j)*cell, Y: frame.Max.Y + baseStrip/2}
			c.FillPolygon(baseInk(class), corners(vg.Rectangle{Min: corner, Max: corner.Add(vg.Point{X: cell, Y: baseStrip})}))
		}
		shadeUnsent(c, code, cell)
		drawCirculants(c, base, cell)
		drawMatrixAxes(c, columns, rows, "Block column", "Block row")
		corner := vg.Point{X: at.X, Y: edgeMargin / 2}
		keys.draw(c, vg.Rectangle{Min: corner, Max: corner.Add(keys.size())})
	})
}

// shadeUnsent shades as much of each block column's width as is punctured, from the left, or shortened, from the right.
func shadeUnsent(c draw.Canvas, code errorrate.CodeSummary, cell vg.Length) {
	shade := func(from, to vg.Length, ink int) {
		if to > from {
			box := vg.Rectangle{Min: vg.Point{X: c.Min.X + from*cell, Y: c.Min.Y}, Max: vg.Point{X: c.Min.X + to*cell, Y: c.Max.Y}}
			c.FillPolygon(matrixPalette[ink], corners(box))
		}
	}
	for j, bits := range code.Base.Punctured {
		shade(vg.Length(j), vg.Length(j)+vg.Length(bits)/vg.Length(code.Lifting), puncturedInk)
	}
	for j, bits := range code.Base.Shortened {
		shade(vg.Length(j+1)-vg.Length(bits)/vg.Length(code.Lifting), vg.Length(j+1), shortenedInk)
	}
}

func drawCirculants(c draw.Canvas, base *errorrate.BaseSummary, cell vg.Length) {
	margin := vg.Point{X: 0.04 * cell, Y: 0.04 * cell}
	for i, columns := range base.Columns {
		labels := map[int]string{}
		for e, j := range columns {
			if labels[j] != "" {
				labels[j] += "+"
			}
			labels[j] += strconv.Itoa(base.Shifts[i][e])
		}
		for _, j := range slices.Compact(slices.Clone(columns)) {
			corner := vg.Point{X: c.Min.X + vg.Length(j)*cell, Y: c.Max.Y - vg.Length(i+1)*cell}
			box := vg.Rectangle{Min: corner.Add(margin), Max: corner.Add(vg.Point{X: cell, Y: cell}).Sub(margin)}
			if cell < readableCell {
				c.FillPolygon(baseInk(base.Classes[j]), corners(box))
				continue
			}
			c.FillPolygon(tint(baseInk(base.Classes[j])), corners(box))
			label := plain(labels[j])
			size := min(0.56*cell, legendSize)
			size *= min(1, 0.86*cell/label.width(size))
			label.draw(c, corner.Add(vg.Point{X: cell / 2, Y: (cell - capHeight*size) / 2}), size, 0.5)
		}
	}
}

func baseInk(class int) color.Color {
	if class < 0 {
		return mixedInk
	}
	return matrixPalette[classInk(class)]
}

// tint lightens a colour enough for black text.
func tint(ink color.Color) color.Color {
	r, g, b, _ := ink.RGBA()
	lighten := func(v uint32) uint8 { return uint8((2*(v>>8) + 3*0xFF) / 5) }
	return color.RGBA{lighten(r), lighten(g), lighten(b), 0xFF}
}

func baseLegend(code errorrate.CodeSummary) legend {
	var keys []legendKey
	for c, class := range code.Classes {
		if slices.Contains(code.Base.Classes, c) {
			keys = append(keys, legendKey{class.Name, style{color: baseInk(c), swatch: true}})
		}
	}
	if slices.Contains(code.Base.Classes, -1) {
		keys = append(keys, legendKey{"several classes", style{color: mixedInk, swatch: true}})
	}
	if len(code.Base.Punctured) > 0 {
		keys = append(keys, legendKey{"punctured", style{color: matrixPalette[puncturedInk], swatch: true}})
	}
	if len(code.Base.Shortened) > 0 {
		keys = append(keys, legendKey{"shortened", style{color: matrixPalette[shortenedInk], swatch: true}})
	}
	const columns = 4
	return slices.Collect(slices.Chunk(keys, (len(keys)+columns-1)/columns))
}
