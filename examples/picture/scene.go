package main

import (
	"image"
	"image/color"
	"math"
)

// scene draws a balloon over hills and fields, with fine detail nearly everywhere.
func scene() *image.RGBA {
	picture := image.NewRGBA(image.Rect(0, 0, width, height))
	for y := range height {
		for x := range width {
			picture.SetRGBA(x, y, sceneAt(float64(x)/height, float64(y)/height))
		}
	}
	return picture
}

// sceneAt has y from 0 at the top to 1, and x in the same unit.
func sceneAt(x, y float64) color.RGBA {
	dx, dy := x-0.45, y-0.3
	reach := math.Sqrt(max(0, 0.21*0.21-dy*dy)) // of the balloon, to each side
	if dy > 0.12 {
		reach = 0.172 - (dy-0.12)*0.85
	}
	ridge := 0.62 + 0.06*math.Sin(7*x) + 0.025*math.Sin(19*x+1)
	switch {
	case dy < 0.27 && math.Abs(dx) < reach:
		return mix(0xD62839, 0xFFF3D6, stripes(14*math.Asin(dx/reach)))
	case dy > 0.27 && dy < 0.32 && math.Abs(math.Abs(dx)-0.03) < 0.004, dy >= 0.32 && dy < 0.38 && math.Abs(dx) < 0.038:
		return mix(0x6B4226, 0xB07D48, stripes(300*y))
	case y > 0.78+0.03*math.Sin(4*x+2):
		return mix(0x4C9A3F, 0xD9D45B, stripes(28*(x-0.8)/(y-0.55)))
	case y > ridge:
		return mix(0x5C6BA8, 0x9FAEDC, stripes(190*(y-ridge)))
	case math.Hypot(x-1.05, y-0.22) < 0.09:
		return mix(0xFFD23F, 0xFFF6C2, stripes(260*math.Hypot(x-1.05, y-0.22)))
	}
	return mix(0x5AAEF0, 0xFFF0DC, 0.9*y+0.25*stripes(40*math.Atan2(y-0.22, x-1.05)))
}

// stripes alternates between 0 and 1, with soft edges.
func stripes(phase float64) float64 { return 0.5 + 0.5*math.Tanh(3*math.Sin(phase)) }

func mix(from, to uint32, share float64) color.RGBA {
	channel := func(shift int) uint8 {
		return uint8(float64(from>>shift&0xFF)*(1-share) + float64(to>>shift&0xFF)*share)
	}
	return color.RGBA{channel(16), channel(8), channel(0), 0xFF}
}
