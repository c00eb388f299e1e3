package auth_test

import (
	"context"
	"fmt"
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strings"

	"github.com/coder/websocket"
	"github.com/getkin/kin-openapi/openapi3"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

// audience is who may call a route, as the document's security schemes name them.
type audience string

const (
	anyone         audience = ""
	anyoneOrPerson audience = "anyone|person"
	anyToken       audience = "anyToken"
	person         audience = "person"
	organization   audience = "organization"
	administrator  audience = "administrator"
)

func audienceOf(operation *openapi3.Operation) audience {
	if operation.Security == nil {
		return "not stated"
	}
	var names []string
	for _, requirement := range *operation.Security {
		if names = slices.AppendSeq(names, maps.Keys(requirement)); len(requirement) == 0 {
			names = append(names, "anyone")
		}
	}
	return audience(strings.Join(names, "|"))
}

func (s site) documented() map[string]audience {
	all := map[string]audience{}
	for path, item := range harness.Document(s).Paths.Map() {
		for method, operation := range item.Operations() {
			all[method+" "+path] = audienceOf(operation)
		}
	}
	return all
}

func tabled() map[string]audience {
	all := map[string]audience{}
	for who, lines := range routes {
		for line := range strings.Lines(strings.TrimSpace(lines)) {
			all[strings.TrimSpace(line)] = who
		}
	}
	return all
}

var parameter = regexp.MustCompile(`\{[^}]*\}`)

// probe calls a route, with enough to get as far as the question of who calls.
func (s site) probe(route, token string) int {
	s.Helper()
	method, path, _ := strings.Cut(parameter.ReplaceAllString(route, "0"), " ")
	if strings.HasSuffix(path, "/ws") {
		return s.probeSocket(path, token)
	}
	return s.as(token).Do(method, path, `{"token":"unknown","code":"unknown"}`).Status
}

// probeSocket counts a socket that the server closes before any frame as forbidden.
func (s site) probeSocket(path, token string) int {
	s.Helper()
	ctx, cancel := context.WithTimeout(s.Context(), harness.Patience)
	defer cancel()
	options := &websocket.DialOptions{HTTPClient: s.node.HTTP, HTTPHeader: http.Header{"Authorization": {"Bearer " + token}}}
	conn, response, err := websocket.Dial(ctx, s.node.URL+path, options)
	if response == nil {
		s.Fatal(err)
	}
	if err == nil {
		defer func() { _ = conn.CloseNow() }()
		if _, _, err := conn.Read(ctx); websocket.CloseStatus(err) >= 0 {
			return http.StatusForbidden
		}
	}
	return response.StatusCode
}

// tokenSource returns a way to get new tokens for each audience, and for a
// client that acts for nobody.
func (s site) tokenSource(settings api.OAuthClient, member, admin string) func(audience) string {
	loner := s.addApp(settings)
	settings.OrganizationID = "routes"
	a := s.addApp(settings)
	return func(who audience) string {
		switch who {
		case person:
			return a.signIn(member).AccessToken
		case administrator:
			return a.signIn(admin).AccessToken
		case organization:
			return s.granted(a.token("client_credentials", "client_secret", a.secret)).AccessToken
		}
		return s.granted(loner.token("client_credentials", "client_secret", loner.secret)).AccessToken
	}
}

func guardRoutes(s site) {
	s.node.AddOrganization("routes")
	member, admin := s.addPerson(), s.addAccount("routes.admin", api.RoleAdmin).Username
	lasting, brief := s.tokenSource(api.OAuthClient{}, member, admin), s.tokenSource(api.OAuthClient{TokenSeconds: 1}, member, admin)
	valid, expired, revoked := map[audience]string{}, map[audience]string{}, map[audience]string{}
	for _, who := range []audience{person, organization, administrator, anyToken} {
		valid[who], expired[who], revoked[who] = lasting(who), brief(who), lasting(who)
		s.as(revoked[who]).Do(http.MethodDelete, "/oauth/logout", nil).Expect(http.StatusOK)
	}
	for _, token := range expired {
		harness.Eventually(s, func() error {
			if reply := s.as(token).Get("/oauth/validate"); !strings.Contains(string(reply.Body), "result=Expired") {
				return fmt.Errorf("the token has not expired: %d %s", reply.Status, reply.Body)
			}
			return nil
		})
	}
	refresh := s.addApp(api.OAuthClient{}).signIn(admin).RefreshToken
	wrongKinds := map[audience][]audience{
		person:        {organization, anyToken},
		organization:  {person, administrator, anyToken},
		administrator: {person, organization, anyToken},
	}

	for route, who := range tabled() {
		expect := func(what, token string, want int) {
			if got := s.probe(route, token); got != want {
				s.Errorf("%s with %s: status %d, want %d", route, what, got, want)
			}
		}
		switch who {
		case anyone:
			withoutToken := s.probe(route, "")
			for _, token := range []string{expired[person], revoked[person], valid[organization]} {
				expect("a token that it should ignore", token, withoutToken)
			}
			continue
		case anyoneOrPerson:
			who = person
		default:
			expect("no token", "", http.StatusUnauthorized)
		}
		expect("an expired token", expired[who], http.StatusUnauthorized)
		expect("a revoked token", revoked[who], http.StatusUnauthorized)
		expect("a refresh token", refresh, http.StatusUnauthorized)
		for _, wrong := range wrongKinds[who] {
			expect("a token of the kind "+string(wrong), valid[wrong], http.StatusForbidden)
		}
	}
}

var (
	loggedRoute = regexp.MustCompile(`"msg":"a route was added","route":"([^"]+)"`)
	// Pages and the SIP socket are outside these, and need not be in the document.
	apiRoute = regexp.MustCompile(`(^| )/(api|care|broker|cxc/API|oauth)/`)
)

func compareRoutes(s site) {
	unnamed := func(route string) string { return parameter.ReplaceAllString(harness.Aliases.Replace(route), "{}") }
	s.node.AwaitOutput(`"msg":"serving"`)
	served := map[string]bool{}
	for _, found := range loggedRoute.FindAllStringSubmatch(s.node.Log.String(), -1) {
		served[unnamed(found[1])] = true
	}

	table := tabled()
	for route, who := range s.documented() {
		if listed, ok := table[route]; !ok {
			s.Errorf("%s is missing from the table in table_test.go; the document says %q", route, who)
		} else if listed != who {
			s.Errorf("%s is for %q in the table, and for %q in the document", route, listed, who)
		}
		if !served[unnamed(route)] {
			s.Errorf("%s is in the document, but is not served", route)
		}
		delete(table, route)
		delete(served, unnamed(route))
	}
	for route := range table {
		s.Errorf("%s is in the table, but not in the document", route)
	}
	for route := range served {
		if apiRoute.MatchString(route) {
			s.Errorf("%s is served, but is not in the document", route)
		}
	}
}
