package chart

import (
	"fmt"
	"image/color"
	"strings"
	"unicode"

	xfont "golang.org/x/image/font"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/font/liberation"
	"gonum.org/v1/plot/vg"
)

const (
	labelSize  vg.Length = 10.5
	tickSize   vg.Length = 9.5
	legendSize vg.Length = 8.5
	// capHeight is the height of capitals and digits, as a share of the font size.
	capHeight = 0.69
)

var fonts = font.NewCache(liberation.Collection())

// richText is one line. Its form is kept apart from its characters, so that no
// name is ever read as markup.
type richText []run

type run struct {
	text   string
	italic bool
	shift  int // 1 for a superscript, -1 for a subscript
}

func plain(text string) richText { return richText{{text: text}} }

func (r run) face(size vg.Length) font.Face {
	wanted := font.Font{Typeface: "Liberation", Variant: "Sans"}
	if r.italic {
		wanted.Style = xfont.StyleItalic
	}
	if r.shift != 0 {
		size *= 0.74
	}
	return fonts.Lookup(wanted, size)
}

func (t richText) width(size vg.Length) (width vg.Length) {
	for _, r := range t {
		face := r.face(size)
		width += face.Width(r.text)
	}
	return width
}

// draw puts the baseline at the point. Align is 0 for left, 0.5 for centred and 1 for right.
func (t richText) draw(c vg.Canvas, at vg.Point, size, align vg.Length) {
	c.SetColor(color.Black)
	at.X -= align * t.width(size)
	for _, r := range t {
		face, rise := r.face(size), [...]vg.Length{-0.18, 0, 0.42}[r.shift+1]
		c.FillString(face, vg.Point{X: at.X, Y: at.Y + rise*size}, r.text)
		at.X += face.Width(r.text)
	}
}

// displayable makes a user's text one line of bounded length. A character that
// the font lacks, or that XML forbids, is spelled as its code point.
func displayable(text string) string {
	const keep = 60 // characters at each end
	runes := []rune(strings.Join(strings.Fields(text), " "))
	if len(runes) > 2*keep+1 {
		runes = []rune(string(runes[:keep]) + "…" + string(runes[len(runes)-keep:]))
	}
	face := run{}.face(1).Face
	var shown strings.Builder
	for _, r := range runes {
		if glyph, err := face.GlyphIndex(nil, r); err != nil || glyph == 0 || !unicode.IsGraphic(r) {
			fmt.Fprintf(&shown, "[%U]", r)
		} else {
			shown.WriteRune(r)
		}
	}
	return shown.String()
}
