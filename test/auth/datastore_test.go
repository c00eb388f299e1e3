package auth_test

import (
	"net/http"
	"strings"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

type change = api.DatastoreChange

func (s site) datastore(token string) (view api.Datastore) {
	s.Helper()
	s.as(token).Get("/oauth/datastore").Expect(http.StatusOK).Into(&view)
	return view
}

func (s site) entries(token string) string {
	s.Helper()
	return strings.Join(api.Each(s.datastore(token).Datastore, func(e api.DatastoreEntry) string { return e.Key + "=" + e.Value }), " ")
}

func (s site) write(token string, changes ...change) harness.Reply {
	s.Helper()
	return s.as(token).Post("/oauth/datastore", changes)
}

func separateEntries(s site) {
	a, username := s.addApp(api.OAuthClient{}), s.addPerson()
	first, second := a.signIn(username).AccessToken, s.addApp(api.OAuthClient{}).signIn(username).AccessToken
	own := s.datastore(first).ApplicationID
	remove := func(token string, changes ...change) harness.Reply {
		return s.as(token).Do(http.MethodDelete, "/oauth/datastore", changes)
	}

	s.write(first, change{Key: "a/b", Value: "shared"}, change{Key: "a/b", Value: "own", AppID: own}).Expect(http.StatusOK)
	s.write(second, change{Key: "new"}, change{Key: "a/b", Value: "taken", AppID: own}).Refused(http.StatusForbidden, "[1].AppId")
	remove(second, change{Key: "a/b", AppID: own}).Refused(http.StatusForbidden, "AppId")
	equal(s, "the first app's", s.entries(first), "a/b=shared a/b=own")
	equal(s, "the second app's", s.entries(second), "a/b=shared")
	equal(s, "another person's", s.entries(a.signIn(s.addPerson()).AccessToken), "")

	remove(first, change{Key: "a/b"}, change{Key: "a/b"}, change{Key: "unknown"}).Expect(http.StatusOK)
	remove(first, change{Key: "a/b", AppID: own}).Expect(http.StatusOK)
	equal(s, "without its own", s.entries(first), "a/b=shared")
	remove(first, change{Key: "a/b"}).Expect(http.StatusOK)
	equal(s, "without the shared one", s.entries(second), "")

	s.as(first).Post("/oauth/datastore", "\ufeff"+`{"key":7,"VALUE":1.50,"appid":""}`).Expect(http.StatusOK)
	equal(s, "read leniently", s.entries(second), "7=1.50")
}

func fillDatastore(s site) {
	leaving, username := s.addApp(api.OAuthClient{}), s.addPerson()
	token, other := s.addApp(api.OAuthClient{}).signIn(username).AccessToken, leaving.signIn(username).AccessToken
	s.write(token, change{Key: "a", Value: strings.Repeat("x", 64<<10)}).Expect(http.StatusOK)
	s.write(token, change{Key: "a", Value: strings.Repeat("x", 64<<10+1)}).Refused(http.StatusRequestEntityTooLarge, "65536")
	s.write(token, change{Value: "no key"}).Refused(http.StatusBadRequest, "[0].Key")

	s.write(other, change{Key: "left behind", AppID: s.datastore(other).ApplicationID}).Expect(http.StatusOK)
	s.write(token, change{Key: "a"}, change{Key: "b"}, change{Key: "c"}, change{Key: "d"}).Expect(http.StatusOK)
	s.write(token, change{Key: "a", Value: "lost"}, change{Key: "e"}).Refused(http.StatusRequestEntityTooLarge, "5 keys")
	s.write(token, change{Key: "b", Value: "updated"}).Expect(http.StatusOK)

	s.operator().Do(http.MethodDelete, "/api/v1/admin/clients/"+leaving.id, nil).Expect(http.StatusNoContent)
	s.write(token, change{Key: "e"}).Expect(http.StatusOK)
	equal(s, "entries", s.entries(token), "a= b=updated c= d= e=")
}
