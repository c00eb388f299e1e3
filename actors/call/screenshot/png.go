package screenshot

import (
	"bufio"
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"image/png"
	"io"

	"github.com/carewire/carewire/internal/fault"
)

const (
	signatureSize = 8
	// A chunk is its length, its type, its data and a checksum.
	chunkFrame = 12
	lastFilter = 4
)

var (
	errNotPNG  = fault.New(fault.Invalid, "body: is not a PNG image")
	errDamaged = fault.New(fault.Invalid, "body: the PNG image is damaged or cut off")
)

// channels are the samples in a pixel, by colour type.
var channels = map[byte]int{0: 1, 2: 3, 3: 1, 4: 2, 6: 4}

// pass is the pixels that one pass of an image has: where it starts, and its steps.
type pass struct{ x, y, dx, dy int }

var (
	onePass = []pass{{0, 0, 1, 1}}
	adam7   = []pass{{0, 0, 8, 8}, {4, 0, 8, 8}, {0, 4, 4, 8}, {2, 0, 4, 4}, {0, 2, 2, 4}, {1, 0, 2, 2}, {0, 1, 1, 2}}
)

// checkPNG reads an image to its end without keeping it. png.Decode would take
// up to eight bytes a pixel, for a file that can be tiny.
func checkPNG(file []byte, maxPixels int) error {
	config, err := png.DecodeConfig(bytes.NewReader(file))
	if err != nil || string(file[12:16]) != "IHDR" {
		return errNotPNG
	}
	if config.Width > maxPixels/config.Height {
		return fault.New(fault.TooLarge, "body: the screenshot has %d by %d pixels, past the limit of %d in all", config.Width, config.Height, maxPixels)
	}
	depth, colour, interlaced := file[24], file[25], file[28] == 1
	passes := onePass
	if interlaced {
		passes = adam7
	}
	compressed, ok := imageData(file[signatureSize:])
	if !ok || readRows(compressed, config.Width, config.Height, int(depth)*channels[colour], passes) != nil {
		return errDamaged
	}
	return nil
}

// imageData checks the chunks up to IEND, and joins those that hold the pixels.
func imageData(rest []byte) (data []byte, ok bool) {
	data = make([]byte, 0, len(rest))
	for len(rest) >= chunkFrame {
		length := binary.BigEndian.Uint32(rest)
		if uint64(length) > uint64(len(rest)-chunkFrame) {
			break
		}
		chunk, sum := rest[4:8+length], binary.BigEndian.Uint32(rest[8+length:])
		if crc32.ChecksumIEEE(chunk) != sum {
			break
		}
		switch string(chunk[:4]) {
		case "IDAT":
			data = append(data, chunk[4:]...)
		case "IEND":
			return data, true
		}
		rest = rest[chunkFrame+length:]
	}
	return nil, false
}

// readRows checks that the data inflates to exactly the image's rows.
func readRows(compressed []byte, width, height, pixelBits int, passes []pass) error {
	inflated, err := zlib.NewReader(bytes.NewReader(compressed))
	if err != nil {
		return err
	}
	rows := bufio.NewReader(inflated)
	for _, p := range passes {
		columns := (width - p.x + p.dx - 1) / p.dx
		for y := p.y; y < height && columns > 0; y += p.dy {
			if filter, err := rows.ReadByte(); err != nil || filter > lastFilter {
				return errDamaged
			}
			if _, err := rows.Discard((columns*pixelBits + 7) / 8); err != nil {
				return err
			}
		}
	}
	if _, err := rows.ReadByte(); !errors.Is(err, io.EOF) {
		return errDamaged
	}
	return nil
}
