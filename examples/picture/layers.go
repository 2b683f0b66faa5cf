package main

import (
	"image"
	"image/color"
)

const (
	width, height = 24 * tileSide, 18 * tileSide
	tileSide      = 12
	cellSide      = 4
	cells         = tileSide / cellSide
)

const (
	coarse = iota // Y, Cb and Cr, averaged over each cell
	fine          // Y of each pixel
	layers
)

var layerBytes = [layers]int{coarse: 3 * cells * cells, fine: tileSide * tileSide}

// A tile has the bytes of each layer, or nil for one that was lost.
type tile [layers][]byte

// locate returns a pixel's place in the picture, and that of its cell in the coarse layer.
func locate(tile, pixel int) (x, y, cell int) {
	const across = width / tileSide
	x, y = pixel%tileSide, pixel/tileSide
	return tile%across*tileSide + x, tile/across*tileSide + y, 3 * (y/cellSide*cells + x/cellSide)
}

func split(picture *image.RGBA) []tile {
	tiles := make([]tile, width*height/layerBytes[fine])
	for i := range tiles {
		sums := make([]int, layerBytes[coarse])
		for pixel := range layerBytes[fine] {
			x, y, cell := locate(i, pixel)
			c := picture.RGBAAt(x, y)
			luma, cb, cr := color.RGBToYCbCr(c.R, c.G, c.B)
			sums[cell], sums[cell+1], sums[cell+2] = sums[cell]+int(luma), sums[cell+1]+int(cb), sums[cell+2]+int(cr)
			tiles[i][fine] = append(tiles[i][fine], luma)
		}
		for _, sum := range sums {
			tiles[i][coarse] = append(tiles[i][coarse], byte(sum/(cellSide*cellSide)))
		}
	}
	return tiles
}

func join(tiles []tile) *image.RGBA {
	picture := image.NewRGBA(image.Rect(0, 0, width, height))
	for i, t := range tiles {
		for pixel := range layerBytes[fine] {
			x, y, cell := locate(i, pixel)
			if t[coarse] == nil {
				picture.Set(x, y, color.Black)
				continue
			}
			c := color.YCbCr{Y: t[coarse][cell], Cb: t[coarse][cell+1], Cr: t[coarse][cell+2]}
			if t[fine] != nil {
				c.Y = t[fine][pixel]
			}
			picture.Set(x, y, c)
		}
	}
	return picture
}
