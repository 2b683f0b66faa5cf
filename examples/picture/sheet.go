package main

import (
	"errors"
	"image"

	"golang.org/x/image/draw"
	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/opentype"
	"golang.org/x/image/math/fixed"
)

type panel struct {
	picture     image.Image
	title, note string
}

const (
	zoom   = 2
	margin = 16
	line   = 30
)

func sideBySide(panels []panel, footnote string) (image.Image, error) {
	bold, boldErr := face(gobold.TTF)
	regular, regularErr := face(goregular.TTF)
	if err := errors.Join(boldErr, regularErr); err != nil {
		return nil, err
	}
	const top, bottom = margin + line, margin + line + zoom*height
	sheet := image.NewRGBA(image.Rect(0, 0, margin+len(panels)*(zoom*width+margin), bottom+2*line+2*margin))
	draw.Draw(sheet, sheet.Bounds(), image.White, image.Point{}, draw.Src)
	write := func(face font.Face, x, y int, text string) {
		(&font.Drawer{Dst: sheet, Src: image.Black, Face: face, Dot: fixed.P(x, y)}).DrawString(text)
	}
	for i, p := range panels {
		left := margin + i*(zoom*width+margin)
		draw.NearestNeighbor.Scale(sheet, image.Rect(left, top, left+zoom*width, bottom), p.picture, p.picture.Bounds(), draw.Src, nil)
		write(bold, left, top-line/3, p.title)
		write(regular, left, bottom+line, p.note)
	}
	write(regular, margin, bottom+2*line+margin/2, footnote)
	return sheet, nil
}

func face(ttf []byte) (font.Face, error) {
	parsed, err := opentype.Parse(ttf)
	if err != nil {
		return nil, err
	}
	return opentype.NewFace(parsed, &opentype.FaceOptions{Size: 21, DPI: 72})
}
