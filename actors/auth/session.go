package auth

import (
	"context"
	"fmt"

	"github.com/carewire/carewire/actors/model"
)

// Session is what a browser keeps after a person has given their password.
type Session struct {
	// Cookie signs the person in to further apps.
	Cookie string
	// Mark outlasts the session and opens nothing. It keeps strangers' failed
	// sign-ins from slowing this browser.
	Mark string
}

// OpenSession checks a username and password that were typed into the sign-in page.
func (s *Service) OpenSession(ctx context.Context, from Visitor, username, typed string) (Session, error) {
	personID, credential, err := s.checkPassword(ctx, from, username, typed)
	if err != nil {
		return Session{}, err
	}
	session := Session{Cookie: fmt.Sprintf("%d.%s", personID, model.NewSecret()), Mark: browserMark(credential, model.NewSecret())}
	_, id := parseSessionCookie(session.Cookie)
	err = s.Node.Do(ctx, model.UserActor(personID), &model.OpenBrowserSession{Id: id, PasswordHash: credential.PasswordHash})
	return session, refusedAs(ErrPassword, err)
}

// parseSessionCookie returns what a cookie claims. Nonsense names no stored session.
func parseSessionCookie(cookie string) (personID uint64, sessionID string) {
	personID, secret, _ := cutPersonID(cookie)
	return personID, model.HashSecret(secret)
}
