package orgapi_test

import (
	"bytes"
	"compress/gzip"
	"compress/zlib"
	"crypto/tls"
	"encoding/pem"
	"errors"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/org"
	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/transport/orgapi"
)

var visitsOfMarch = &model.CareQuery{
	Link: &model.Link{UserId: "c-1"}, Topic: model.TopicMissions, Period: &model.Period{From: "2027-03-01", To: "2027-03-31"},
}

// withVisits writes out each V1, V2… as a visit.
func withVisits(text string) string {
	return regexp.MustCompile(`V(\d+)`).ReplaceAllString(text,
		`{"id":"v$1","userId":"c-1","subject":"Care","status":"planned","plannedFrom":"2027-03-02T08:00:00Z","plannedTo":"2027-03-02T09:00:00Z"}`)
}

func serve(t *testing.T, handle http.HandlerFunc) *model.Organization {
	server := httptest.NewServer(handle)
	t.Cleanup(server.Close)
	return &model.Organization{Id: "o", Url: server.URL, Token: "secret", DeadlineMs: 20_000}
}

func newClient(t *testing.T) *orgapi.Client {
	client := &orgapi.Client{Limits: model.DefaultLimits()}
	t.Cleanup(client.Close)
	return client
}

// outcome is the ids and how many are left out, or the error.
func outcome(t *testing.T, o *model.Organization) string {
	reply, err := newClient(t).Read(t.Context(), o, visitsOfMarch)
	if err != nil {
		return err.Error()
	}
	var ids []string
	for _, visit := range reply.Missions {
		ids = append(ids, visit.Id)
	}
	return fmt.Sprint(ids, " -", reply.LeftOut)
}

func TestAListIsWholeOrSaysWhatItLacks(t *testing.T) {
	t.Parallel()
	const noList = "must be a list"
	for _, c := range []struct{ first, second, header, want string }{
		{first: `[]`, want: "[] -0"},
		{first: `V1`, want: "[v1] -0"},
		{first: `[V1,{"id":"v2"}]`, want: "[v1] -1"},
		{first: `{"data":[]}`, want: "[] -0"},
		{first: `{"CareMissions":[V1],"error":null}`, want: "[v1] -0"},
		{first: `{"0":V1,"2":V2}`, want: "[v1 v2] -0"},
		{first: `{"$id":"1","$values":[V1]}`, want: "[v1] -0"},
		{first: `{"jsonrpc":"2.0","id":7,"result":{"length":1,"records":[V1]}}`, want: "[v1] -0"},
		{first: `{}`, want: noList},
		{first: `{"errors":[]}`, want: noList},
		{first: `{"data":[],"error":"locked"}`, want: noList},
		{first: `{"data":[],"success":false}`, want: noList},
		{first: `{"data":[],"succeeded":false}`, want: noList},
		{first: `{"data":[],"success":0}`, want: noList},
		{first: `{"data":[],"status":false}`, want: noList},
		{first: `{"data":[],"code":500}`, want: noList},
		{first: `{"data":[],"hasError":true}`, want: noList},
		{first: `{"data":[],"code":200,"status":"ok","success":true,"errors":[]}`, want: "[] -0"},
		{first: `{"data":null}`, want: noList},
		{first: `{"data":[],"items":[V1]}`, want: noList},
		{first: `false`, want: noList},
		{first: `{"data":[],"code":1,"msg":"DB down"}`, want: noList},
		{first: `{"data":[],"code":-1}`, want: noList},
		{first: `{"data":[],"message":"Database error"}`, want: noList},
		{first: `{"data":[],"code":1,"msg":"Success"}`, want: "[] -0"},
		{first: `{"data":[V1],"code":200,"message":"1 visit"}`, want: "[v1] -0"},
		{first: `{"data":[V1],"recurring":[V2,V3]}`, want: "[v1] -2"},
		{first: `{"list":[V1],"pages":3,"pageNum":1}`, want: "[v1] -1"},
		{first: `{"d":{"results":[V1],"__count":"5"}}`, want: "[v1] -4"},
		{first: `{"records":[V1],"done":false}`, want: "[v1] -1"},
		{first: `[V1]`, header: `X-Next-Page: 2`, want: "[v1] -1"},
		{first: `[V1]`, header: `X-Has-More: false`, want: "[v1] -0"},
		{first: `null`, want: "has no such person"},

		{first: `[V1]`, header: `Link: <?page=1>; rel="prev", <?page=2>; rel="next"`, second: `[V2]`, want: "[v1 v2] -0"},
		{first: `{"count":2,"next":"http://inner.invalid/x?page=2","results":[V1]}`, second: `{"next":null,"results":[V1,V2]}`, want: "[v1 v2] -0"},
		{first: `{"data":[V1],"links":{"next":"/users/c-1/caremissions?page=2"}}`, second: `{"data":[V2]}`, want: "[v1 v2] -0"},
		{first: `{"content":[V1],"number":1,"totalPages":3}`, second: `{"content":[V2],"number":2,"totalPages":3}`, want: "[v1 v2] -0"},
		{first: `{"value":[V1],"@odata.nextLink":"?page=2"}`, second: `<html>`, want: "[v1] -1"},
		{first: `{"value":[V1],"@odata.nextLink":"?page=2"}`, second: `{"value":[V2],"@odata.nextLink":"?page=2"}`, want: "[v1 v2] -1"},
		{first: `{"data":[V1],"next":"?page=2"}`, second: `{"data":[V2],"recurring":[V3]}`, want: "[v1 v2] -1"},
		{first: `{"data":[V1],"meta":{"total":5,"per_page":1}}`, want: "[v1] -4"},
		{first: `{"content":[V1],"number":1,"last":false}`, second: `{"content":[V2],"number":2,"last":true}`, want: "[v1 v2] -0"},
		{first: `{"results":[V1],"page":1,"num_pages":2}`, want: "[v1] -1"},
		{first: `{"Data":[V1],"Total":4}`, want: "[v1] -3"},
		{first: `{"result":{"length":4,"records":[V1]}}`, want: "[v1] -3"},
		{first: `[V1]`, header: `X-Pagination: {"TotalCount":4}`, want: "[v1] -3"},
		{first: `[V1]`, header: "Content-Range: 0-0/4", want: "[v1] -3"},
		{first: `{"items":[V1],"hasMore":true}`, want: "[v1] -1"},
		{first: `[V1]`, header: "X-Total-Count: 3", want: "[v1] -2"},
	} {
		o := serve(t, func(w http.ResponseWriter, r *http.Request) {
			body := c.first
			if r.URL.Path != "/users/c-1/caremissions" || r.FormValue("from") != "2027-03-01" {
				t.Errorf("%s: was asked for %s", c.first, r.URL)
			}
			if name, value, given := strings.Cut(c.header, ": "); r.FormValue("page") == "2" {
				body = c.second
			} else if given {
				w.Header().Set(name, value)
			}
			_, _ = io.WriteString(w, withVisits(body))
		})
		if got := outcome(t, o); !strings.Contains(got, c.want) {
			t.Errorf("%s %s: got %q, want %q", c.header, c.first, got, c.want)
		}
	}
}

func TestEndlessPagesAreCutOff(t *testing.T) {
	t.Parallel()
	o := serve(t, func(w http.ResponseWriter, r *http.Request) {
		_, _ = fmt.Fprintf(w, `{"data":[],"next":"?page=%s1"}`, r.FormValue("page"))
	})
	if got := outcome(t, o); got != "[] -1" {
		t.Errorf("got %q", got)
	}
}

func TestACompressedReplyIsBoundedOnceUnpacked(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ encoding, body, want string }{
		{"gzip", "[V1]", "[v1] -0"},
		{"deflate", "[V1]", "[v1] -0"},
		{"gzip", "[V1" + strings.Repeat(" ", 8<<20) + "]", "more than the limit"},
		{"br", "[V1]", "br is not read"},
	} {
		var packed bytes.Buffer
		writer := io.WriteCloser(zlib.NewWriter(&packed))
		if c.encoding == "gzip" {
			writer, _ = gzip.NewWriterLevel(&packed, gzip.BestSpeed)
		}
		_, _ = io.WriteString(writer, strings.Replace(c.body, "V1", withVisits("V1"), 1))
		_ = writer.Close()
		o := serve(t, func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Encoding", c.encoding)
			_, _ = w.Write(packed.Bytes())
		})
		if got := outcome(t, o); !strings.Contains(got, c.want) {
			t.Errorf("%s: got %q, want %q", c.encoding, got, c.want)
		}
	}
}

func TestARedirectKeepsTheMethodAndPostsNoTaskTwice(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		status  int
		to      string
		arrives bool
	}{{301, "/tasks/", true}, {302, "/tasks/", true}, {307, "/v2/tasks", true}, {302, "/tasks/7", false}, {303, "/tasks/", false}} {
		o := serve(t, func(w http.ResponseWriter, r *http.Request) {
			if r.URL.Path == "/tasks" {
				http.Redirect(w, r, c.to, c.status)
				return
			}
			body, _ := io.ReadAll(r.Body)
			if !c.arrives || r.Method != http.MethodPost || r.Header.Get("Content-Type") != "application/json" || !bytes.Contains(body, []byte("t-1")) {
				t.Errorf("%d to %s: got %s %s", c.status, c.to, r.Method, body)
			}
			w.WriteHeader(http.StatusCreated)
			_, _ = io.WriteString(w, `{"data":{"id":"theirs"}}`)
		})
		stored, err := newClient(t).CreateTask(t.Context(), o, &model.Task{Id: "t-1", UserId: "c-1"})
		if (stored.GetId() == "theirs") != c.arrives || fault.Final(err) {
			t.Errorf("%d to %s: got %v, %v", c.status, c.to, stored, err)
		}
	}
}

func TestASystemBehindBasicAuthenticationAndAPrivateAuthority(t *testing.T) {
	t.Parallel()
	start := func(config *tls.Config) *httptest.Server {
		server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if user, password, _ := r.BasicAuth(); user != "carewire" || password != "secret" {
				w.Header().Set("WWW-Authenticate", `Basic realm="planning"`)
				w.WriteHeader(http.StatusUnauthorized)
			}
			_, _ = io.WriteString(w, withVisits("[V1]"))
		}))
		server.TLS, server.Config.ErrorLog = config, log.New(io.Discard, "", 0)
		server.StartTLS()
		t.Cleanup(server.Close)
		return server
	}
	server := start(nil)
	old := start(&tls.Config{MaxVersion: tls.VersionTLS12, CipherSuites: []uint16{tls.TLS_RSA_WITH_AES_128_GCM_SHA256}})
	picky := start(&tls.Config{ClientAuth: tls.RequireAnyClientCert})
	authority := string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: server.Certificate().Raw}))
	for want, o := range map[string]*model.Organization{
		"--org-ca":              {Url: server.URL},
		"--org-user":            {Url: server.URL, Authority: authority, Token: "secret"},
		"has not issued":        {Url: server.URL, Authority: "another"},
		"names and dates":       {Url: strings.Replace(server.URL, "127.0.0.1", "localhost", 1), Authority: authority},
		"expects https":         {Url: strings.Replace(server.URL, "https", "http", 1)},
		"does not speak TLS":    {Url: strings.Replace(serve(t, nil).Url, "http", "https", 1)},
		"[v1] -0":               {Url: server.URL, Authority: authority, Token: "secret", User: "carewire"},
		"no client certificate": {Url: picky.URL, Authority: authority},
		"TLS handshake":         {Url: old.URL, Authority: authority},
	} {
		o.DeadlineMs = 20_000
		if got := outcome(t, o); !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestInspectionNamesAKeyThatIsNotRead(t *testing.T) {
	t.Parallel()
	o := serve(t, func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		_, _ = io.WriteString(w, strings.Replace(withVisits("[V1]"), `"id"`, `"nurse":"Carla","id"`, 1))
	})
	reply, err := newClient(t).Inspect(t.Context(), o, visitsOfMarch)
	if notes := fmt.Sprint(reply.Tolerated); err != nil || !strings.Contains(notes, `"nurse"`) || strings.Contains(notes, "Carla") {
		t.Errorf("got %s, %v", notes, err)
	}
}

func TestInspectionSaysOfATimeOnlyWhatIsTrue(t *testing.T) {
	t.Parallel()
	for written, want := range map[string]string{
		`"2027-03-02T08:00:00+0300"`: "[plannedFrom: is not written as in RFC 3339, such as 2027-03-01T08:30:00+01:00]",
		`"/Date(1803886200000)/"`:    "[plannedFrom: is not written as in RFC 3339, such as 2027-03-01T08:30:00+01:00]",
		`"2027-03-02 08:00"`:         "[plannedFrom: is not an RFC 3339 time with an offset; without one it is read as UTC]",
		`{"date":"2027-03-02 08:00:00.000000","timezone_type":3,"timezone":"UTC"}`: "[plannedFrom: is an object, and should be text]",
	} {
		o := serve(t, func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Type", "application/json")
			_, _ = io.WriteString(w, strings.Replace(withVisits("[V1]"), `"2027-03-02T08:00:00Z"`, written, 1))
		})
		if reply, err := newClient(t).Inspect(t.Context(), o, visitsOfMarch); err != nil || fmt.Sprint(reply.Tolerated) != want {
			t.Errorf("%s: got %v, %v", written, reply.Tolerated, err)
		}
	}
}

func TestARefusalIsHeardInItsOwnWords(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		status     int
		body, want string
	}{
		{400, `{"from":["Must not be in the past."]}`, "from: Must not be in the past."},
		{400, `["Too late."]`, "Too late."},
		{422, `{"errors":{"to":["is invalid"]}}`, "to: is invalid"},
		{400, `{"error":{"code":7,"message":"Too late."}}`, "Too late."},
		{422, `{"message":"The given data was invalid.","errors":{"to":["is past"]}}`, "to: is past"},
		{200, `{"isSuccess":false,"errorMessage":"Too late."}`, "Too late."},
		{200, `{"code":1,"msg":"Too late.","data":null}`, "Too late."},
		{200, `{"success":false}`, "no reason was given"},
		{403, `{"detail":"Authentication credentials were not provided."}`, ""},
		{409, `{"message":"An absence already exists for this period"}`, "An absence already exists for this period"},
		{400, `{"code":7}`, "400 Bad Request"},
		{200, `{"success":false,"message":"Too late."}`, "Too late."},
		{200, `{"success":false,"code":503}`, ""},
	} {
		o := serve(t, func(w http.ResponseWriter, _ *http.Request) {
			w.WriteHeader(c.status)
			_, _ = io.WriteString(w, c.body)
		})
		_, err := newClient(t).CreateTask(t.Context(), o, &model.Task{Id: "t-1", UserId: "c-1"})
		if err == nil || errors.Is(err, org.ErrDuplicate) || fault.Final(err) != (c.want != "") || c.want != "" && err.Error() != c.want {
			t.Errorf("%s: got %v", c.body, err)
		}
	}
}
