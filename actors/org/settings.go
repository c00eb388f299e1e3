package org

import (
	"cmp"
	"crypto/x509"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/internal/fault"
)

const (
	maxDeadline       = 20 * time.Second
	maxConcurrency    = 1024
	maxAuthorityBytes = 32 << 10
)

// checkSettings refuses settings that cannot be stored.
func checkSettings(o *model.Organization) error {
	if err := cmp.Or(model.CheckHandle("id", o.Id), model.CheckName("name", o.Name), model.CheckZone("timeZone", o.TimeZone)); err != nil {
		return err
	}
	if o.Deadline() > maxDeadline {
		return fault.New(fault.Invalid, "deadlineMs: must be at most %v", maxDeadline)
	}
	if o.Concurrency > maxConcurrency {
		return fault.New(fault.Invalid, "concurrency: must be at most %d", maxConcurrency)
	}
	if strings.ContainsFunc(o.Token, unicode.IsControl) {
		return fault.New(fault.Invalid, "token: must not contain control characters")
	}
	if strings.ContainsFunc(o.User, unicode.IsControl) || strings.Contains(o.User, ":") {
		return fault.New(fault.Invalid, "user: must not contain a colon or control characters; the password is the token")
	}
	if o.Authority != "" && (len(o.Authority) > maxAuthorityBytes || strings.Contains(o.Authority, "PRIVATE KEY") ||
		!x509.NewCertPool().AppendCertsFromPEM([]byte(o.Authority))) {
		return fault.New(fault.Invalid, "authority: must be certificates in PEM, of %d bytes at most, and no private key", maxAuthorityBytes)
	}
	if err := checkLive(o); err != nil || o.Url == "" {
		return err
	}
	u, err := url.Parse(o.Url)
	if err == nil && u.Port() != "" {
		_, err = strconv.ParseUint(u.Port(), 10, 16)
	}
	if err != nil || strings.ContainsFunc(o.Url, unicode.IsSpace) {
		return fault.New(fault.Invalid, "url: must be an http or https address, with no spaces and a port up to 65535")
	}
	if !model.IsWebURL(o.Url) || u.User != nil || u.RawQuery != "" || u.Fragment != "" {
		return fault.New(fault.Invalid, "url: must be an http or https address with no query or fragment; credentials go into the user and the token")
	}
	return nil
}

var phoneNumber = regexp.MustCompile(`^\+?[0-9(][0-9 ()/.-]{1,30}[0-9]$`)

func checkLive(o *model.Organization) error {
	switch {
	case o.Phone != "" && !phoneNumber.MatchString(o.Phone):
		return fault.New(fault.Invalid, "phone: must be a number that can be dialled, such as +43 1 555 0100")
	case o.MissedAfter() > 24*time.Hour:
		return fault.New(fault.Invalid, "missedAfterMs: must be at most 24h")
	case o.LateAfter() > o.MissedAfter():
		return fault.New(fault.Invalid, "lateAfterMs: is %v, and must not be longer than missedAfterMs, which is %v", o.LateAfter(), o.MissedAfter())
	case o.Live() && o.Url == "":
		return fault.New(fault.Invalid, "liveVisits: needs the url of the organisation's webhooks")
	}
	return nil
}
