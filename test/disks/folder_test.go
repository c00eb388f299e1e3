package disks

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/carewire/carewire/test/harness"
)

// filesIn lists a folder's regular files, by their paths within it.
func filesIn(t testing.TB, dir string) (files []string) {
	t.Helper()
	harness.Must(t, fs.WalkDir(os.DirFS(dir), ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.Type().IsRegular() {
			files = append(files, path)
		}
		return err
	}))
	return files
}

// copyFolder replaces to. It keeps holes, because the store's files are mostly those.
func copyFolder(t testing.TB, from, to string) {
	t.Helper()
	harness.Must(t, os.RemoveAll(to))
	harness.Run(t, "cp", "-a", from, to)
}

func lose(t testing.TB, n *harness.Node, names ...string) {
	t.Helper()
	for _, name := range names {
		harness.Must(t, os.RemoveAll(filepath.Join(n.Dir, name)))
	}
}

// usedBytes returns a file without the zeros at its end. No file here uses more than the limit.
func usedBytes(t testing.TB, path string) []byte {
	t.Helper()
	const limit = 1 << 20
	file, err := os.Open(path)
	harness.Must(t, err)
	defer file.Close()
	data := make([]byte, limit)
	read, _ := file.ReadAt(data, 0) // which reports the end of a shorter file
	return bytes.TrimRight(data[:read], "\x00")
}

func flipBit(t testing.TB, path string, offset int, bit byte) {
	t.Helper()
	file, err := os.OpenFile(path, os.O_RDWR, 0)
	harness.Must(t, err)
	var one [1]byte
	_, err = file.ReadAt(one[:], int64(offset))
	harness.Must(t, err)
	_, err = file.WriteAt([]byte{one[0] ^ bit}, int64(offset))
	harness.Must(t, errors.Join(err, file.Close()))
}

// overdose turns the 10 units of a dose into 90, in the file that has it.
func overdose(t testing.TB, n *harness.Node, pattern string, number int) {
	t.Helper()
	paths, _ := filepath.Glob(filepath.Join(n.Dir, pattern))
	text := []byte(dose(number))
	for _, path := range paths {
		if at := bytes.Index(usedBytes(t, path), text); at >= 0 {
			flipBit(t, path, at+bytes.Index(text, []byte("10 units")), '1'^'9')
			return
		}
	}
	t.Fatalf("no file like %s holds %q", pattern, text)
}

// harm is one way to damage a file.
type harm string

const (
	flipped harm = "flipped"
	cut     harm = "cut"
	removed harm = "removed"
)

// harmsFor leaves out what would not change a file.
func harmsFor(t testing.TB, path string) []harm {
	if len(usedBytes(t, path)) == 0 {
		return []harm{removed}
	}
	return []harm{flipped, cut, removed}
}

// inflict returns what it has done.
func (h harm) inflict(t testing.TB, path string, random *rand.Rand) string {
	t.Helper()
	if h == removed {
		harness.Must(t, os.Remove(path))
		return "it is removed"
	}
	used := len(usedBytes(t, path))
	offset, bit := random.IntN(used), random.IntN(8)
	if h == cut {
		harness.Must(t, os.Truncate(path, int64(offset)))
		return fmt.Sprintf("it is cut to %d of %d bytes", offset, used)
	}
	flipBit(t, path, offset, 1<<bit)
	return fmt.Sprintf("bit %d is flipped in byte %d of %d", bit, offset, used)
}
