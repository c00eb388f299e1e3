package screenshot

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"hash/crc32"
	"image/png"
	"slices"
	"testing"

	"github.com/carewire/carewire/internal/fault"
)

func chunk(name string, data []byte) []byte {
	body := append([]byte(name), data...)
	return slices.Concat(binary.BigEndian.AppendUint32(nil, uint32(len(data))), body, binary.BigEndian.AppendUint32(nil, crc32.ChecksumIEEE(body)))
}

var deflater = zlib.NewWriter(nil)

// assemble returns a PNG with any rows, in two IDAT chunks.
func assemble(width, height uint32, depth, colour, interlace byte, rows []byte) []byte {
	header := binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(nil, width), height)
	var compressed bytes.Buffer
	deflater.Reset(&compressed)
	_, _ = deflater.Write(rows)
	_ = deflater.Close()
	var palette []byte
	if colour == 3 {
		palette = chunk("PLTE", []byte{0, 0, 0})
	}
	return slices.Concat([]byte("\x89PNG\r\n\x1a\n"), chunk("IHDR", append(header, depth, colour, 0, 0, interlace)), palette,
		chunk("IDAT", compressed.Next(3)), chunk("IDAT", compressed.Bytes()), chunk("IEND", nil))
}

func TestTheCheckAgreesWithADecoderOnEveryLayout(t *testing.T) {
	for _, format := range [][2]byte{{1, 0}, {16, 0}, {8, 2}, {4, 3}, {8, 4}, {8, 6}} {
		for _, layout := range [][3]uint32{{3, 2, 0}, {1, 1, 1}, {5, 2, 1}} {
			accepted := 0
			for size := range 50 {
				file := assemble(layout[0], layout[1], format[0], format[1], byte(layout[2]), make([]byte, size))
				_, undecodable := png.Decode(bytes.NewReader(file))
				if err := checkPNG(file, 100); (err == nil) != (undecodable == nil) {
					t.Errorf("format %v, layout %v, %d bytes: the check says %v, the decoder %v", format, layout, size, err, undecodable)
				} else if err == nil {
					accepted++
				}
			}
			if accepted != 1 {
				t.Errorf("format %v, layout %v: %d sizes fit", format, layout, accepted)
			}
		}
	}
}

func TestADamagedOrHugeImageIsRefused(t *testing.T) {
	whole := assemble(2, 1, 8, 0, 0, []byte{0, 1, 2})
	bad := [][]byte{assemble(2, 1, 8, 0, 0, []byte{5, 1, 2}), assemble(0, 0, 8, 0, 0, nil), []byte("GIF89a")}
	for i := range whole {
		flipped := slices.Clone(whole)
		flipped[i] ^= 0x80
		bad = append(bad, whole[:i], flipped)
	}
	for _, file := range bad {
		if err := checkPNG(file, 2); !fault.Has(err, fault.Invalid) {
			t.Errorf("%x: %v", file, err)
		}
	}
	if err := checkPNG(whole, 2); err != nil {
		t.Errorf("an image at the limit: %v", err)
	}
	if err := checkPNG(assemble(50_000, 50_000, 8, 6, 0, nil), 40_000_000); !fault.Has(err, fault.TooLarge) {
		t.Errorf("a huge image: %v", err)
	}
}
