package chart

import (
	"bytes"
	"fmt"
	"image/color"
	"io"

	"gonum.org/v1/plot/font"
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
		canvas := &svgCanvas{Canvas: vgsvg.New(page.X, page.Y)}
		paint(canvas)
		return writeSVG(w, canvas)
	case "pdf":
		canvas := newPDFCanvas(page)
		paint(canvas)
		return canvas.doc.Output(w)
	}
	return fmt.Errorf("%w: unknown format %q; use png, svg or pdf", ErrInvalidPlot, format)
}

// An svgCanvas notes how wide each text is meant to be.
type svgCanvas struct {
	*vgsvg.Canvas
	widths []vg.Length
}

func (c *svgCanvas) FillString(face font.Face, at vg.Point, text string) {
	if text != "" {
		c.widths = append(c.widths, face.Width(text))
		c.Canvas.FillString(face, at, text)
	}
}

// writeSVG names fonts of the same widths for machines without Liberation Sans, holds any
// other font to those widths, and keeps the spaces at the ends of runs.
func writeSVG(w io.Writer, canvas *svgCanvas) error {
	var svg, mended bytes.Buffer
	if _, err := canvas.WriteTo(&svg); err != nil {
		return err
	}
	// Quotation marks in text are escaped, so only attributes match.
	const family = `style="font-family:Liberation Sans`
	rest := svg.Bytes()
	for _, width := range canvas.widths {
		if before, after, found := bytes.Cut(rest, []byte(family)); found {
			fmt.Fprintf(&mended, `%sxml:space="preserve" textLength="%.2f" lengthAdjust="spacingAndGlyphs" %s,Arial,Helvetica,sans-serif`, before, width.Points(), family)
			rest = after
		}
	}
	_, err := w.Write(append(mended.Bytes(), rest...))
	return err
}
