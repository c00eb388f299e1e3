package pushservice

import (
	"net/http"
	"net/netip"
	"net/url"
	"strconv"
	"testing"
	"time"

	"github.com/carewire/carewire/transport/media"
)

// These tests judge addresses as values. Nothing is dialled.

func TestOnlyPublicHTTPSAndOpenedNetworksAreAllowed(t *testing.T) {
	t.Parallel()
	own := netip.MustParseAddr("203.0.113.9")
	closed := policy{media.Guard{Host: []netip.Addr{own}}}
	opened := policy{media.Guard{Host: []netip.Addr{own}, Allowed: []netip.Prefix{netip.MustParsePrefix("10.1.0.0/16")}}}
	for _, c := range []struct {
		endpoint       string
		closed, opened bool
	}{
		{"https://push.example/a", true, true},
		{"https://203.0.113.7/a", true, true},
		{"http://203.0.113.7/a", false, false},
		{"http://push.example/a", false, true}, // until it is dialled
		{"https://203.0.113.9/a", false, false},
		{"https://10.1.2.3/a", false, true},
		{"http://10.1.2.3:8080/a", false, true},
		{"https://10.2.0.1/a", false, false},
		{"https://169.254.1.1/a", false, false},
		{"https://127.0.0.1/a", false, false},
		{"https://LocalHost./a", false, false},
		{"https://[::1]/a", false, false},
		{"https://[::ffff:192.168.0.1]/a", false, false},
		{"https://[fe80::1%25eth0]/a", false, false},
	} {
		endpoint, err := url.Parse(c.endpoint)
		if err != nil {
			t.Fatal(err)
		}
		if a, b := closed.mayAllow(endpoint), opened.mayAllow(endpoint); a != c.closed || b != c.opened {
			t.Errorf("%s: allowed is %v, and %v with a network opened; want %v and %v", c.endpoint, a, b, c.closed, c.opened)
		}
	}
}

func TestRetryAfterIsHonouredWithinBounds(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]time.Duration{
		"":                              0,
		"soon":                          0,
		"-5":                            0,
		"120":                           2 * time.Minute,
		strconv.Itoa(1 << 30):           maxPause,
		"Mon, 01 Jan 2001 00:00:00 GMT": 0,
		"Fri, 01 Jan 2100 00:00:00 GMT": maxPause,
	} {
		if got := retryAfter(http.Header{"Retry-After": {text}}); got != want {
			t.Errorf("Retry-After %q: waits %v, want %v", text, got, want)
		}
	}
}
