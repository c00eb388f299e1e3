// Package matomo sends usage events to Matomo's bulk tracking API.
package matomo

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"golang.org/x/time/rate"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/transport/lenient"
)

const (
	timeout        = 30 * time.Second
	maxConnections = 8
	maxReplyBytes  = 64 << 10
)

// Config says where events go.
type Config struct {
	URL   string         // of the installation, with or without matomo.php
	Sites map[string]int // by application
	Token string         // for a Matomo that takes bulk requests only with one
	Pages *url.URL       // the address under which people reach Carewire
	Log   *slog.Logger
}

// Client implements usage.Tracker.
type Client struct {
	cfg  Config
	http *http.Client
	// Everyone's batches fail alike, and the log need not say so for each.
	warnings rate.Sometimes
}

// New returns a client.
func New(cfg Config) *Client {
	if !strings.HasSuffix(cfg.URL, ".php") {
		cfg.URL = strings.TrimRight(cfg.URL, "/") + "/matomo.php"
	}
	return &Client{cfg: cfg, warnings: rate.Sometimes{Interval: time.Minute}, http: &http.Client{
		Timeout:   timeout,
		Transport: &http.Transport{MaxConnsPerHost: maxConnections, IdleConnTimeout: time.Minute},
		// A redirect would take the token elsewhere, or turn the post into an empty GET.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}
}

// Tracks implements usage.Tracker.
func (c *Client) Tracks(application string) bool { return c.cfg.Sites[application] != 0 }

type bulk struct {
	Requests []string `json:"requests"`
	Token    string   `json:"token_auth,omitempty"`
}

type outcome struct {
	Status  string `json:"status"`
	Tracked int    `json:"tracked,omitempty"`
	Invalid int    `json:"invalid,omitempty"`
}

// Track implements usage.Tracker.
func (c *Client) Track(ctx context.Context, pseudonym string, events []*model.UsageEvent) error {
	batch := bulk{Token: c.cfg.Token}
	for _, event := range events {
		batch.Requests = append(batch.Requests, c.entry(pseudonym, event))
	}
	tracked, err := c.post(ctx, batch)
	if err != nil {
		c.warn("usage could not be sent to Matomo, and waits", "error", err)
		return fault.New(fault.Unavailable, "send usage to Matomo: %v", err)
	}
	if tracked < len(events) {
		// Sending them again would count the others twice.
		c.warn("Matomo left out events; check --matomo-site", "sent", len(events), "tracked", tracked)
	}
	return nil
}

func (c *Client) warn(message string, facts ...any) {
	c.warnings.Do(func() { c.cfg.Log.Warn(message, facts...) })
}

// entry starts with a question mark, without which Matomo skips it in silence.
func (c *Client) entry(pseudonym string, event *model.UsageEvent) string {
	return "?" + url.Values{
		"idsite": {strconv.Itoa(c.cfg.Sites[event.Application])},
		"rec":    {"1"},
		"apiv":   {"1"},
		"url":    {c.page(event.Application)},
		"_id":    {pseudonym},
		// Everyone comes from one address. A forced id keeps them from being taken for one visitor.
		"cid": {pseudonym},
		"ca":  {"1"}, // an event, never a page view
		"e_c": {event.Category},
		"e_a": {event.Action},
		"cdt": {strconv.FormatInt(event.At.GetSeconds(), 10)},
	}.Encode()
}

// page is where an application lives. A site that tracks only its own URLs
// discards an event without one, and still counts it as tracked.
func (c *Client) page(application string) string {
	if application == model.ServerApplication {
		return c.cfg.Pages.JoinPath("/").String()
	}
	return c.cfg.Pages.JoinPath(application, "/").String()
}

func (c *Client) post(ctx context.Context, batch bulk) (tracked int, err error) {
	body, err := json.Marshal(batch)
	if err != nil {
		return 0, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, c.cfg.URL, bytes.NewReader(body))
	if err != nil {
		return 0, err
	}
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("User-Agent", "Carewire")
	response, err := c.http.Do(request)
	if err != nil {
		return 0, err
	}
	defer response.Body.Close()
	if response.StatusCode == http.StatusNoContent {
		return len(batch.Requests), nil // taken, with no count
	}

	var result outcome
	text, err := io.ReadAll(io.LimitReader(response.Body, maxReplyBytes))
	if err != nil || (lenient.Decoder{}).Decode(text, &result) != nil {
		return 0, fmt.Errorf("the reply, with status %d, is not one of bulk tracking; check --matomo-url", response.StatusCode)
	}
	if result.Status != "success" {
		return 0, fmt.Errorf("the batch was rolled back, with status %d; see Matomo's log, and check --matomo-token", response.StatusCode)
	}
	if result.Tracked == 0 && result.Invalid == 0 {
		return 0, errors.New("nothing was recorded or refused; Matomo may be in maintenance, with record_statistics = 0")
	}
	return result.Tracked, nil
}
