package harness

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net/http"
	"strings"
	"sync"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"

	"github.com/carewire/carewire/transport/api"
)

// Aliases replaces the base paths that the document describes under another one.
var Aliases = strings.NewReplacer("/WebServiceMobis/oauth/", "/oauth/", "/cxc/api/", "/cxc/API/")

// documented are the base paths under which every route must be in the document.
var documented = []string{"/api/", "/care/", "/broker/", "/cxc/API/", "/oauth/"}

var document = sync.OnceValues(func() (*openapi3.T, error) {
	text, err := api.Document()
	if err != nil {
		return nil, err
	}
	loaded, err := openapi3.NewLoader().LoadFromData(text)
	if err != nil {
		return nil, err
	}
	return loaded, loaded.Validate(context.Background())
})

// Document returns the OpenAPI document.
func Document(t testing.TB) *openapi3.T {
	t.Helper()
	loaded, err := document()
	Must(t, err)
	return loaded
}

// findRoute returns the operation that matches with the most fixed path segments.
func findRoute(spec *openapi3.T, method, path string) *routers.Route {
	var best *routers.Route
	given := strings.Split(path, "/")
	for template, item := range spec.Paths.Map() {
		segments := strings.Split(template, "/")
		matches := len(segments) == len(given) && item.GetOperation(method) != nil
		for i := 0; matches && i < len(segments); i++ {
			matches = segments[i] == given[i] || strings.Contains(segments[i], "{")
		}
		if matches && (best == nil || strings.Count(template, "{") < strings.Count(best.Path, "{")) {
			best = &routers.Route{Spec: spec, Path: template, PathItem: item, Method: method, Operation: item.GetOperation(method)}
		}
	}
	return best
}

func conforms(request *http.Request, reply Reply) error {
	spec, err := document()
	if err != nil {
		return err
	}
	path := Aliases.Replace(request.URL.EscapedPath())
	route := findRoute(spec, request.Method, path)
	if route == nil {
		for _, base := range documented {
			if strings.HasPrefix(path, base) && reply.Status < http.StatusBadRequest && request.Method != http.MethodOptions {
				return errors.New("the route is not in it")
			}
		}
		return nil
	}
	if reply.Status < http.StatusBadRequest && route.Operation.Responses.Status(reply.Status) == nil {
		return errors.New("the status is not in it")
	}
	contentType := reply.Header.Get("Content-Type")
	return openapi3filter.ValidateResponse(context.Background(), &openapi3filter.ResponseValidationInput{
		RequestValidationInput: &openapi3filter.RequestValidationInput{Request: request, Route: route},
		Status:                 reply.Status,
		Header:                 reply.Header,
		Body:                   io.NopCloser(bytes.NewReader(reply.Body)),
		Options: &openapi3filter.Options{
			IncludeResponseStatus: true,
			ExcludeResponseBody:   reply.Status < http.StatusBadRequest && !strings.HasPrefix(contentType, "application/json") && !wantsJSON(route, reply.Status),
		},
	})
}

// wantsJSON reports whether the document allows only JSON for a status.
func wantsJSON(route *routers.Route, status int) bool {
	content := route.Operation.Responses.Status(status).Value.Content
	return len(content) == 1 && content["application/json"] != nil
}
