package chart

import (
	"fmt"
	"image"
	"image/color"
	"io"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/uepldpc/uepldpc/ldpc"
)

const (
	pixel       vg.Length = vg.Inch / pngDPI
	matrixWidth           = 1200 // pixels
	stripHeight           = 18   // pixels, of the strip that shows each column's class
	stripGap              = 10
)

// The first colours of a matrix's picture. The classes' follow.
const (
	paperInk = iota
	puncturedInk
	shortenedInk
	firstClassInk
)

var matrixPalette = slices.Concat(color.Palette{color.White, color.Gray{0xDD}, rgb(0xFBF0B8)}, palette)

// Matrix is documented in package plot.
func Matrix(w io.Writer, format string, code *ldpc.Code) error {
	picture, keys := matrixPicture(code), matrixLegend(code)
	rows := plain(strconv.Itoa(code.M() - 1))
	// Whole pixels keep the image sharp in a PNG.
	snap := func(l vg.Length) vg.Length { return vg.Length(math.Ceil(float64(l/pixel))) * pixel }
	at := vg.Point{X: snap(2*labelSize + rows.width(tickSize) + 2), Y: snap(bottomMargin + keys.size().Y + edgeMargin/2)}
	area := vg.Rectangle{Min: at, Max: at.Add(vg.Point{X: matrixWidth, Y: vg.Length(picture.Rect.Dy())}.Scale(pixel))}
	frame := area
	frame.Max.Y -= (stripHeight + stripGap) * pixel
	title := plain(displayable(code.Name()))
	page := vg.Point{
		X: snap(max(area.Max.X+2*edgeMargin, at.X+max(keys.size().X, title.width(labelSize))+edgeMargin)),
		Y: snap(area.Max.Y + edgeMargin + titleHeight),
	}
	return writePage(w, format, page, func(canvas vg.Canvas) {
		c := draw.Canvas{Canvas: canvas, Rectangle: frame}
		c.FillPolygon(color.White, corners(vg.Rectangle{Max: page}))
		canvas.DrawImage(area, picture)
		drawMatrixAxes(c, code.N(), code.M(), "Column", "Row")
		title.draw(c, vg.Point{X: at.X, Y: area.Max.Y + 6}, labelSize, 0)
		corner := vg.Point{X: at.X, Y: edgeMargin / 2}
		keys.draw(c, vg.Rectangle{Min: corner, Max: corner.Add(keys.size())})
	})
}

func classInk(class int) uint8 { return uint8(firstClassInk + class%len(palette)) }

// matrixPicture keeps cells square unless H is very flat or tall.
func matrixPicture(code *ldpc.Code) *image.Paletted {
	const top = stripHeight + stripGap
	n, m := code.N(), code.M()
	height := min(max(matrixWidth*m/n, matrixWidth/6), matrixWidth)
	picture := image.NewPaletted(image.Rect(0, 0, matrixWidth, top+height), matrixPalette)
	// span gives an index its share of the pixels, and at least the given number.
	span := func(index, count, pixels, least int) (from, to int) {
		from = min(index*pixels/count, pixels-least)
		return from, max((index+1)*pixels/count, from+least)
	}
	fill := func(j, least, y0, y1 int, ink uint8) {
		x0, x1 := span(j, n, matrixWidth, least)
		for y := y0; y < y1; y++ {
			for x := x0; x < x1; x++ {
				picture.SetColorIndex(x, y, ink)
			}
		}
	}
	def := code.Definition()
	for _, j := range def.Punctured {
		fill(j, 1, top, top+height, puncturedInk)
	}
	for _, j := range def.Shortened {
		fill(j, 1, top, top+height, shortenedInk)
	}
	// Dots grow until they would cover a tenth of the picture.
	dot := min(max(int(math.Sqrt(0.1*matrixWidth*float64(height)/float64(code.Edges()))), 1), 4)
	inks := make([]uint8, n)
	for c, class := range code.Classes() {
		for _, j := range class.Columns {
			inks[j] = classInk(c)
		}
	}
	for j, ink := range inks {
		fill(j, 1, 0, stripHeight, ink)
		for _, i := range code.Column(j) {
			y0, y1 := span(i, m, height, dot)
			fill(j, dot, top+y0, top+y1, ink)
		}
	}
	return picture
}

func matrixLegend(code *ldpc.Code) legend {
	var keys []legendKey
	add := func(name string, columns []int, ink uint8) {
		if len(columns) > 0 {
			keys = append(keys, legendKey{fmt.Sprintf("%s (%d)", name, len(columns)), style{color: matrixPalette[ink], swatch: true}})
		}
	}
	for c, class := range code.Classes() {
		add(class.Name, class.Columns, classInk(c))
	}
	add("punctured", code.Definition().Punctured, puncturedInk)
	add("shortened", code.Definition().Shortened, shortenedInk)
	const columns = 3
	return slices.Collect(slices.Chunk(keys, (len(keys)+columns-1)/columns))
}

// indexTicks returns round indices below count, with their places from 0 to 1.
func indexTicks(count int, room vg.Length) (labels []richText, places []float64) {
	const spacing = 36 // points, at least, between labels
	step := 1
	for i := 0; room*vg.Length(step) < spacing*vg.Length(count); i++ {
		step = []int{2, 5, 10}[i%3] * int(math.Pow10(i/3))
	}
	for index := 0; index < count; index += step {
		labels, places = append(labels, plain(strconv.Itoa(index))), append(places, (float64(index)+0.5)/float64(count))
	}
	return labels, places
}

func drawMatrixAxes(c draw.Canvas, columns, rows int, xLabel, yLabel string) {
	const mark = 2.5
	ink := draw.LineStyle{Color: color.Black, Width: thinWidth}
	labels, places := indexTicks(columns, c.Size().X)
	for i, label := range labels {
		x := c.X(places[i])
		c.StrokeLine2(ink, x, c.Min.Y, x, c.Min.Y-mark)
		label.draw(c, vg.Point{X: x, Y: c.Min.Y - 5 - capHeight*tickSize}, tickSize, 0.5)
	}
	labels, places = indexTicks(rows, 1.5*c.Size().Y)
	for i, label := range labels {
		y := c.Y(1 - places[i])
		c.StrokeLine2(ink, c.Min.X, y, c.Min.X-mark, y)
		label.draw(c, vg.Point{X: c.Min.X - 4.5, Y: y - capHeight*tickSize/2}, tickSize, 1)
	}
	// The frame stays outside the picture, where it hides no entry.
	outside := vg.Point{X: thinWidth / 2, Y: thinWidth / 2}
	c.SetLineStyle(ink)
	c.Stroke(vg.Rectangle{Min: c.Min.Sub(outside), Max: c.Max.Add(outside)}.Path())
	plain(xLabel).draw(c, vg.Point{X: c.Center().X, Y: c.Min.Y - bottomMargin + 6.5}, labelSize, 0.5)
	c.Push()
	c.Translate(vg.Point{X: labelSize + 2, Y: c.Center().Y})
	c.Rotate(math.Pi / 2)
	plain(yLabel).draw(c, vg.Point{}, labelSize, 0.5)
	c.Pop()
}
