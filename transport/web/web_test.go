package web_test

import (
	"io/fs"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/transport/endpoint"
	"github.com/carewire/carewire/transport/web"
)

var built = fstest.MapFS{
	"home/index.html":    {Data: []byte("home")},
	"app/index.html":     {Data: []byte("app")},
	"app/worker.js":      {Data: []byte("worker")},
	"extra/index.html":   {Data: []byte("extra")},
	"assets/app-1.js":    {Data: []byte("plain")},
	"assets/app-1.js.gz": {Data: []byte("gzip")},
	"assets/app-1.js.br": {Data: []byte("br")},
}

func get(files fs.FS, path string, header http.Header) *httptest.ResponseRecorder {
	router := endpoint.NewRouter(nil, model.Limits{}, slog.New(slog.DiscardHandler))
	web.Mount(router, files)
	new(web.Home).Mount(router)
	request, reply := httptest.NewRequest(http.MethodGet, path, nil), httptest.NewRecorder()
	request.Header = header
	router.ServeHTTP(reply, request)
	return reply
}

func TestEachFolderIsAPageUnderAStrictPolicy(t *testing.T) {
	t.Parallel()
	for path, want := range map[string]string{"/": "home", "/app/": "app", "/extra/": "extra", "/app/worker.js": "worker"} {
		reply := get(built, path, nil)
		policy := reply.Header().Get("Content-Security-Policy")
		if reply.Body.String() != want || !strings.HasPrefix(policy, "default-src 'none'") || strings.Contains(policy, "unsafe") {
			t.Errorf("%s: got %q under %q", path, reply.Body, policy)
		}
		again := get(built, path, http.Header{"If-None-Match": {reply.Header().Get("ETag")}})
		if reply.Header().Get("Cache-Control") != "no-cache" || again.Code != http.StatusNotModified {
			t.Errorf("%s is not revalidated: %v, then %d", path, reply.Header(), again.Code)
		}
	}
	if got := get(built, "/app", nil).Header().Get("Location"); got != "/app/" {
		t.Errorf("/app leads to %q", got)
	}
}

func TestAnAssetComesInTheSmallestAcceptedFormAndIsKept(t *testing.T) {
	t.Parallel()
	for accepted, want := range map[string]string{
		"": "plain", "gzip, deflate, br": "br", "GZIP": "gzip", "br;q=0, gzip; q=0.5": "gzip", "zstd": "plain",
	} {
		reply := get(built, "/assets/app-1.js", http.Header{"Accept-Encoding": {accepted}})
		header := reply.Header()
		if reply.Body.String() != want || header.Get("Content-Encoding") != strings.TrimPrefix(want, "plain") ||
			header.Get("Vary") != "Accept-Encoding" || !strings.Contains(header.Get("Cache-Control"), "immutable") {
			t.Errorf("for %q: got %q with %v", accepted, reply.Body, header)
		}
	}
}

func TestAMissingFileIsNotCached(t *testing.T) {
	t.Parallel()
	for _, path := range []string{"/assets/app-2.js", "/assets/app-1.js.gz", "/assets/..%2Fapp%2Fworker.js", "/home/"} {
		if reply := get(built, path, nil); reply.Code != http.StatusNotFound || reply.Header().Get("Cache-Control") != "no-store" {
			t.Errorf("%s: got %d with %v", path, reply.Code, reply.Header())
		}
	}
}

func TestABinaryWithoutPagesSaysHowToBuildThem(t *testing.T) {
	t.Parallel()
	for _, path := range []string{"/", "/app/", "/cxc/", "/rs/", "/admin/", "/docs/"} {
		if body := get(fstest.MapFS{}, path, nil).Body.String(); !strings.Contains(body, "<code>make</code>") {
			t.Errorf("%s: got %q", path, body)
		}
	}
}

func TestOnlyTheDemoListsSignIns(t *testing.T) {
	t.Parallel()
	if body := get(built, "/home.json", nil).Body.String(); strings.TrimSpace(body) != `{"demo":null}` {
		t.Errorf("got %s", body)
	}
}
