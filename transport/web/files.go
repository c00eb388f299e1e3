package web

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"net/http"
	"path"
	"strconv"
	"strings"
	"time"

	"github.com/carewire/carewire/internal/fault"
)

// How long a browser may keep a file. An asset's name changes with its content.
const (
	forever    = "public, max-age=31536000, immutable"
	revalidate = "no-cache"
)

// contentTypes does not rely on the machine's own table, which may be missing or wrong.
var contentTypes = map[string]string{
	".html": "text/html; charset=utf-8",
	".js":   "text/javascript; charset=utf-8",
	".css":  "text/css; charset=utf-8",
	".json": "application/json",
	".svg":  "image/svg+xml",
	".png":  "image/png",
}

// encodings are those that the build may have stored beside a file, smallest first.
var encodings = []struct{ name, suffix string }{{"br", ".br"}, {"gzip", ".gz"}}

func (s site) send(w http.ResponseWriter, r *http.Request, name, caching string) error {
	contentType := contentTypes[path.Ext(name)]
	content, encoding, err := s.read(name, r.Header.Get("Accept-Encoding"))
	if err != nil || contentType == "" {
		return fault.New(fault.NotFound, "there is no such file; load the page again")
	}
	header := w.Header()
	confine(header)
	header.Set("Content-Type", contentType)
	header.Set("Cache-Control", caching)
	header.Set("Vary", "Accept-Encoding")
	if encoding != "" {
		header.Set("Content-Encoding", encoding)
	}
	if caching == revalidate {
		header.Set("ETag", fmt.Sprintf(`"%.8x"`, sha256.Sum256(content)))
	}
	http.ServeContent(w, r, name, time.Time{}, bytes.NewReader(content))
	return nil
}

// read returns the smallest form of a file that the browser accepts.
func (s site) read(name, acceptEncoding string) (content []byte, encoding string, err error) {
	for _, candidate := range encodings {
		if !accepts(acceptEncoding, candidate.name) {
			continue
		}
		if content, err := fs.ReadFile(s.files, name+candidate.suffix); err == nil {
			return content, candidate.name, nil
		}
	}
	content, err = fs.ReadFile(s.files, name)
	return content, "", err
}

func accepts(acceptEncoding, encoding string) bool {
	for offer := range strings.SplitSeq(strings.ToLower(acceptEncoding), ",") {
		name, weight, weighed := strings.Cut(strings.ReplaceAll(offer, " ", ""), ";q=")
		if name == encoding {
			q, _ := strconv.ParseFloat(weight, 64)
			return !weighed || q > 0
		}
	}
	return false
}
