package chart

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"image"
	"image/color"
	"image/png"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// paletted returns a PNG file of a canvas' image with few colours, in about a third of
// the bytes. Flat areas keep their colour; smoothed edges take a near one.
func paletted(img image.Image) ([]byte, error) {
	pixels := img.(*image.RGBA).Pix
	// runs yields the colour and the length of each run of equal pixels.
	runs := func(yield func(Color, int) bool) {
		for start, end := 0, 0; start < len(pixels); start = end {
			first := binary.BigEndian.Uint32(pixels[start:])
			for end < len(pixels) && binary.BigEndian.Uint32(pixels[end:]) == first {
				end += 4
			}
			yield(Color(first>>8), (end-start)/4)
		}
	}
	longest := map[Color]int{} // which tells areas from edges
	for c, length := range runs {
		longest[c] = max(longest[c], length)
	}
	const flatRun, flatTolerance, edgeTolerance = 16, 3, 44
	// A grid line that is upright has no long run, and must not take the colour of a pale area.
	out, index := image.NewPaletted(img.Bounds(), color.Palette{white, hairline}), map[Color]uint8{}
	areasFirst := func(a, b Color) int { return cmp.Or(longest[b]-longest[a], cmp.Compare(a, b)) }
	for _, c := range slices.SortedFunc(maps.Keys(longest), areasFirst) {
		k := out.Palette.Index(c)
		off := floats.Distance(c.channels(), out.Palette[k].(Color).channels(), 2)
		if len(out.Palette) < 256 && (off > edgeTolerance || longest[c] >= flatRun && off > flatTolerance) {
			k, out.Palette = len(out.Palette), append(out.Palette, c)
		}
		index[c] = uint8(k)
	}
	out.Pix = out.Pix[:0]
	for c, length := range runs {
		out.Pix = append(out.Pix, bytes.Repeat([]byte{index[c]}, length)...)
	}
	var file bytes.Buffer
	err := png.Encode(&file, out)
	return file.Bytes(), err
}

// withResolution returns a PNG file with a pHYs chunk, which gives its dots to an inch.
func withResolution(file []byte, dpi float64) []byte {
	const headerEnd, inchesPerMetre, length, unitIsMetre = 33, 1 / 0.0254, "\x00\x00\x00\x09", "\x01"
	dots := binary.BigEndian.AppendUint32(nil, uint32(math.Round(dpi*inchesPerMetre)))
	chunk := fmt.Appendf(nil, "pHYs%s%[1]s%s", dots, unitIsMetre)
	chunk = binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(chunk))
	return slices.Concat(file[:headerEnd], []byte(length), chunk, file[headerEnd:])
}
