package chart

import (
	"bytes"
	"fmt"
	"image/color"
	"io"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

const pngDPI = 300

func (f *figure) write(w io.Writer, format string) error { return writeSideBySide(w, format, f) }

// writeSideBySide lines the figures up by their tops.
func writeSideBySide(w io.Writer, format string, figures ...*figure) error {
	var page vg.Point
	var layouts []layout
	for i, f := range figures {
		layouts = append(layouts, f.layout())
		page = vg.Point{X: page.X + layouts[i].page.X, Y: max(page.Y, layouts[i].page.Y)}
	}
	return writePage(w, format, page, func(c vg.Canvas) {
		if len(figures) == 1 {
			figures[0].draw(c, layouts[0])
			return
		}
		drawShape(draw.Canvas{Canvas: c}, vg.Point{}, corners(vg.Rectangle{Max: page}), color.White, draw.LineStyle{Color: color.White})
		var left vg.Length
		for i, l := range layouts {
			c.Push()
			c.Translate(vg.Point{X: left, Y: page.Y - l.page.Y})
			figures[i].draw(c, l)
			c.Pop()
			left += l.page.X
		}
	})
}

func writePage(w io.Writer, format string, page vg.Point, paint func(vg.Canvas)) error {
	switch format {
	case "png":
		canvas := vgimg.NewWith(vgimg.UseWH(page.X, page.Y), vgimg.UseDPI(pngDPI))
		paint(canvas)
		_, err := vgimg.PngCanvas{Canvas: canvas}.WriteTo(w)
		return err
	case "svg":
		canvas := vgsvg.New(page.X, page.Y)
		paint(canvas)
		return writeSVG(w, canvas)
	case "pdf":
		canvas := newPDFCanvas(page)
		paint(canvas)
		return canvas.doc.Output(w)
	}
	return fmt.Errorf("%w: unknown format %q; use png, svg or pdf", ErrInvalidPlot, format)
}

// writeSVG names fonts of the same widths for machines without Liberation Sans,
// and keeps the spaces at the ends of runs.
func writeSVG(w io.Writer, canvas *vgsvg.Canvas) error {
	var svg bytes.Buffer
	if _, err := canvas.WriteTo(&svg); err != nil {
		return err
	}
	// Quotation marks in text are escaped, so only attributes match.
	const family = `style="font-family:Liberation Sans`
	_, err := w.Write(bytes.ReplaceAll(svg.Bytes(), []byte(family), []byte(`xml:space="preserve" `+family+",Arial,Helvetica,sans-serif")))
	return err
}
