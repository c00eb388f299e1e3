package auth_test

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/push"
)

const (
	signInsPath = "/api/v1/account/sign-ins"
	newPassword = "a new pass phrase"
)

func (s site) signIns(token string) (list []api.SignIn) {
	s.Helper()
	s.as(token).Get(signInsPath).Expect(http.StatusOK).Into(&list)
	return list
}

func (s site) resetCode(username string) string {
	s.Helper()
	var issued api.ResetCode
	s.operator().Post("/api/v1/admin/users/@"+username+"/reset-code", nil).Expect(http.StatusCreated).Into(&issued)
	return issued.Code
}

func (s site) reset(code, password string) harness.Reply {
	s.Helper()
	return s.as("").Post("/api/v1/account/reset", api.PasswordReset{Code: code, NewPassword: password})
}

func closeSockets(s site) {
	a, username := s.addApp(api.OAuthClient{Public: true}), s.addPerson()
	closes := func(a app, end func(api.TokenResponse) harness.Reply, status int) {
		s.Helper()
		tokens := a.signIn(username)
		socket := s.as(tokens.AccessToken).Connect("")
		socket.Sync()
		end(tokens).Expect(status)
		equal(s, "the token works", s.works(tokens.AccessToken), false)
		socket.ExpectClose(push.CloseSignIn)
	}
	staying := s.as(a.signIn(username).AccessToken)
	bystander := staying.Connect("")

	closes(a, func(t api.TokenResponse) harness.Reply {
		return s.as(t.AccessToken).Do(http.MethodDelete, "/oauth/logout", nil)
	}, http.StatusOK)
	closes(a, func(t api.TokenResponse) harness.Reply {
		return s.as("").Post("/oauth/revoke", a.form("token", t.AccessToken))
	}, http.StatusOK)
	closes(a, func(t api.TokenResponse) harness.Reply {
		s.granted(a.refresh(s.granted(a.refresh(t.RefreshToken)).RefreshToken))
		return a.refresh(t.RefreshToken)
	}, http.StatusBadRequest)
	closes(a, func(api.TokenResponse) harness.Reply {
		return staying.Do(http.MethodDelete, signInsPath+"/"+s.signIns(staying.Token)[0].ID, nil)
	}, http.StatusNoContent)
	leaving := s.addApp(api.OAuthClient{Public: true})
	closes(leaving, func(api.TokenResponse) harness.Reply {
		return s.operator().Do(http.MethodDelete, "/api/v1/admin/clients/"+leaving.id, nil)
	}, http.StatusNoContent)
	closes(a, func(api.TokenResponse) harness.Reply {
		return staying.Post("/api/v1/account/password", api.PasswordChange{CurrentPassword: harness.Password, NewPassword: harness.Password})
	}, http.StatusNoContent)
	bystander.Sync()

	closes(a, func(api.TokenResponse) harness.Reply { return s.reset(s.resetCode(username), harness.Password) }, http.StatusOK)
	closes(a, func(api.TokenResponse) harness.Reply {
		return s.operator().Post("/api/v1/admin/users/@"+username+"/disable", nil)
	}, http.StatusOK)
}

func logOut(s site) {
	first, second, username := s.addApp(api.OAuthClient{}), s.addApp(api.OAuthClient{}), s.addPerson()
	b := s.newBrowser().with("User-Agent", "Sample tablet")
	leaving := s.granted(first.exchange(b.signIn(first.authorizePath(), username).Query().Get("code")))
	staying := s.granted(second.exchange(b.pass(second.authorizePath()).Query().Get("code"))).AccessToken

	list := s.signIns(staying)
	equal(s, "sign-ins", fmt.Sprint(len(list), list[0].Current, list[1].Current, list[1].ClientID == first.id), "2 true false true")
	equal(s, "device", list[1].Device, "Sample tablet")
	s.as(first.signIn(s.addPerson()).AccessToken).Do(http.MethodDelete, signInsPath+"/"+list[1].ID, nil).Expect(http.StatusNotFound)

	// The app's server logs out, so the browser keeps its cookie.
	s.as(leaving.AccessToken).Do(http.MethodDelete, "/oauth/logout", nil).Expect(http.StatusOK)
	s.denied(first.refresh(leaving.RefreshToken), http.StatusBadRequest, "invalid_grant")
	b.open(first.authorizePath()).Expect(http.StatusOK)
	equal(s, "sign-ins left", len(s.signIns(staying)), 1)

	// A page logs out of a sign-in that is older than the browser's session.
	b.signIn(first.authorizePath(), username)
	b.with("Authorization", "Bearer "+staying).do(http.MethodDelete, "/oauth/logout", nil).Expect(http.StatusOK)
	b.open(first.authorizePath()).Expect(http.StatusOK)
}

func changePassword(s site) {
	a, b, username := s.addApp(api.OAuthClient{}), s.newBrowser(), s.addPerson()
	other := s.granted(a.exchange(b.signIn(a.authorizePath(), username).Query().Get("code")))
	token, code := a.signIn(username).AccessToken, s.resetCode(username)
	changeTo := func(current, wanted string) harness.Reply {
		return s.as(token).Post("/api/v1/account/password", api.PasswordChange{CurrentPassword: current, NewPassword: wanted})
	}
	changeTo("wrong", newPassword).Refused(http.StatusBadRequest, "currentPassword")
	changeTo(harness.Password, "short").Refused(http.StatusBadRequest, "newPassword")
	changeTo(harness.Password, newPassword).Expect(http.StatusNoContent)

	equal(s, "own and other tokens work", fmt.Sprint(s.works(token), s.works(other.AccessToken)), "true false")
	b.open(a.authorizePath()).Expect(http.StatusOK)
	s.reset(code, newPassword).Expect(http.StatusNotFound)
	s.denied(a.password(username, harness.Password), http.StatusBadRequest, "invalid_grant")
	s.granted(a.password(username, newPassword))
}

func resetPassword(s site) {
	a, b, username := s.addApp(api.OAuthClient{}), s.newBrowser(), s.addPerson()
	replaced := s.resetCode(username)
	var issued api.ResetCode
	s.node.RunJSON(&issued, "user", "reset-code", username)
	s.reset(replaced, newPassword).Refused(http.StatusNotFound, "code:")
	s.reset(issued.Code, "short").Refused(http.StatusBadRequest, "newPassword")

	typed := strings.ToLower(strings.ReplaceAll(issued.Code, "-", " "))
	s.shows(b.submit("/oauth/reset", "code", typed, "password", newPassword, "repeat", "mistyped"), "not the same")
	s.shows(b.submit("/oauth/reset", "code", typed, "password", newPassword, "repeat", newPassword), "<strong>"+username)
	s.shows(b.submit("/oauth/reset", "code", typed, "password", newPassword, "repeat", newPassword), "not valid")
	s.granted(a.password(username, newPassword))
}

func disableAccount(s site) {
	a, username := s.addApp(api.OAuthClient{}), s.addPerson()
	before := a.signIn(username)
	s.node.Run("user", "disable", username)
	refusal := a.password(username, harness.Password).Expect(http.StatusBadRequest)
	equal(s, "refusal", string(refusal.Body), string(a.password("no such person", harness.Password).Body))
	s.operator().Post("/api/v1/admin/users/@"+username+"/reset-code", nil).Refused(http.StatusConflict, "disabled")

	s.node.Run("user", "enable", username)
	a.signIn(username)
	equal(s, "an earlier token works", s.works(before.AccessToken), false)
	s.denied(a.refresh(before.RefreshToken), http.StatusBadRequest, "invalid_grant")

	admin := s.addAccount("last.admin", api.RoleAdmin)
	s.as(a.signIn(admin.Username).AccessToken).Post("/api/v1/admin/users/"+admin.ID+"/disable", nil).Refused(http.StatusConflict, "your own")
}

func rotateAndRemove(s site) {
	const svg = `<svg xmlns="http://www.w3.org/2000/svg"/>`
	logo := filepath.Join(s.TempDir(), "logo.svg")
	harness.Must(s, os.WriteFile(logo, []byte(svg), 0o600))
	var old, rotated api.ClientCredentials
	s.node.RunJSON(&old, "client", "add", "Portal", "--id", "portal", "--grant", "password", "--grant", "client_credentials", "--logo", logo)
	image := s.as("").Get("/oauth/logo/portal").Expect(http.StatusOK)
	equal(s, "logo", string(image.Body), svg)
	equal(s, "the logo is sandboxed", strings.HasSuffix(image.Header.Get("Content-Security-Policy"), "sandbox"), true)
	s.operator().Do(http.MethodPut, "/api/v1/admin/clients/portal/logo", "<html>").Refused(http.StatusBadRequest, "logo:")
	s.operator().Do(http.MethodPut, "/api/v1/admin/clients/portal/logo", "GIF89a").Expect(http.StatusNoContent)
	equal(s, "the new logo", s.as("").Get("/oauth/logo/portal").Header.Get("Content-Type"), "image/gif")

	a := app{site: s, id: "portal"}
	person, own := a.signIn(s.addPerson()), s.granted(a.token("client_credentials", "client_secret", old.ClientSecret))
	equal(s, "the client's token works", s.works(own.AccessToken), true)
	s.node.RunJSON(&rotated, "client", "rotate-secret", "portal")
	s.denied(a.token("client_credentials", "client_secret", old.ClientSecret), http.StatusUnauthorized, "invalid_client")
	s.granted(a.token("client_credentials", "client_secret", rotated.ClientSecret))
	equal(s, "the person's and the client's tokens work", fmt.Sprint(s.works(person.AccessToken), s.works(own.AccessToken)), "true false")

	s.node.Run("client", "remove", "portal")
	s.as("").Get("/oauth/logo/portal").Expect(http.StatusNotFound)
	s.addApp(api.OAuthClient{ClientID: "portal"})
	equal(s, "a namesake revives the token", s.works(person.AccessToken), false)
	s.denied(a.refresh(person.RefreshToken), http.StatusBadRequest, "invalid_grant")
}

func guessPasswords(s site) {
	const shared, elsewhere = "198.51.100.1", "198.51.100.2"
	a, username := s.addApp(api.OAuthClient{}), s.addPerson()
	tablet := s.newBrowser().with("X-Forwarded-For", shared)
	tablet.signIn(a.authorizePath(), username)

	for _, guessed := range []string{"never.registered", username} {
		harness.Eventually(s, func() error {
			guess := a.form("grant_type", "password", "username", guessed, "password", "wrong")
			reply := s.as("").With("X-Forwarded-For", shared).Post("/oauth/token", guess)
			if reply.Status != http.StatusTooManyRequests || reply.Header.Get("Retry-After") == "" {
				return fmt.Errorf("guessing %s is not slowed: %d %s", guessed, reply.Status, reply.Body)
			}
			return nil
		})
	}
	tablet.signIn(a.authorizePath("prompt", "login"), username)
	s.newBrowser().with("X-Forwarded-For", elsewhere).signIn(a.authorizePath(), username)
}

func typeUsername(s site) {
	s.addAccount("J\u00fcrgen", api.RoleClient)
	s.addApp(api.OAuthClient{}).signIn(" JU\u0308RGEN\u00a0")
}
