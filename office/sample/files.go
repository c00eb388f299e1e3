package sample

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"math"
)

var tones = []color.RGBA{
	{R: 0x17, G: 0x61, B: 0x5a}, {R: 0x8a, G: 0x5a, B: 0x14}, {R: 0x6b, G: 0x4a, B: 0x8c}, {R: 0x2a, G: 0x5d, B: 0x94},
	{R: 0xa0, G: 0x43, B: 0x4e}, {R: 0x4d, G: 0x6b, B: 0x24}, {R: 0x46, G: 0x56, B: 0x66}, {R: 0x1c, G: 0x6e, B: 0x85},
}

// Portrait draws a head and shoulders as a PNG, in a colour that n chooses.
func Portrait(n int) []byte {
	const size, shades = 160, 16
	tone := tones[n%len(tones)]
	palette := make(color.Palette, shades)
	for i := range palette {
		paler := func(channel uint8) uint8 { return channel + uint8((255-int(channel))*(shades-1-i)/(shades+2)) }
		palette[i] = color.RGBA{R: paler(tone.R), G: paler(tone.G), B: paler(tone.B), A: 0xff}
	}
	picture := image.NewPaletted(image.Rect(0, 0, size, size), palette)
	for i := range picture.Pix {
		x, y := float64(i%size)-size/2, float64(i/size)
		depth := max(29-math.Hypot(x, y-62), 60-math.Hypot(x, y-160)) // inside the head, or the shoulders
		picture.Pix[i] = uint8(min(max(depth, 0), 1) * (shades - 1))
	}
	var encoded bytes.Buffer
	_ = png.Encode(&encoded, picture) // a buffer takes everything
	return encoded.Bytes()
}

// document sets a title and some lines on one page of a PDF. They must be ASCII
// without parentheses or backslashes.
func document(title string, lines ...string) []byte {
	text := fmt.Sprintf("BT /F1 20 Tf 70 760 Td (%s) Tj /F1 12 Tf 0 -16 Td 20 TL", title)
	for _, line := range lines {
		text += fmt.Sprintf(" (%s) '", line)
	}
	text += " ET"
	objects := []string{
		"<< /Type /Catalog /Pages 2 0 R >>",
		"<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
		"<< /Type /Page /Parent 2 0 R /MediaBox [0 0 595 842] /Contents 4 0 R /Resources << /Font << /F1 5 0 R >> >> >>",
		fmt.Sprintf("<< /Length %d >>\nstream\n%s\nendstream", len(text), text),
		"<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica >>",
	}
	pdf := []byte("%PDF-1.4\n")
	offsets := "0000000000 65535 f \n"
	for i, object := range objects {
		offsets += fmt.Sprintf("%010d 00000 n \n", len(pdf))
		pdf = fmt.Appendf(pdf, "%d 0 obj\n%s\nendobj\n", i+1, object)
	}
	return fmt.Appendf(pdf, "xref\n0 %[1]d\n%[2]strailer\n<< /Size %[1]d /Root 1 0 R >>\nstartxref\n%[3]d\n%%%%EOF\n", len(objects)+1, offsets, len(pdf))
}
