// Package limesurvey makes links to LimeSurvey's surveys, and has its
// RemoteControl API make the one-time token of each.
package limesurvey

import (
	"context"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"
)

const maxConnections = 8

// Config says which surveys there are.
type Config struct {
	URL     string         // of the installation, with or without index.php
	Surveys map[string]int // by occasion
	// With an account for RemoteControl, each link carries a token.
	Username, Password string
}

// Client implements usage.Surveys.
type Client struct {
	cfg  Config
	http *http.Client
}

// New returns a client.
func New(cfg Config) *Client {
	cfg.URL = strings.TrimSuffix(strings.TrimRight(cfg.URL, "/"), "/index.php") + "/index.php"
	return &Client{cfg: cfg, http: &http.Client{
		Transport: &http.Transport{MaxConnsPerHost: maxConnections, IdleConnTimeout: time.Minute},
		// A redirect would take the password elsewhere.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}}
}

// Has implements usage.Surveys.
func (c *Client) Has(occasion string) bool { return c.cfg.Surveys[occasion] != 0 }

// Link implements usage.Surveys.
func (c *Client) Link(ctx context.Context, occasion, language string) (string, error) {
	survey := c.cfg.Surveys[occasion]
	// Without newtest, a shared device would go on with someone else's answers.
	query := url.Values{"sid": {strconv.Itoa(survey)}, "lang": {language}, "newtest": {"Y"}}
	if c.cfg.Username != "" {
		token, err := c.newToken(ctx, survey)
		if err != nil {
			return "", fmt.Errorf("add a participant to LimeSurvey's survey %d: %w", survey, err)
		}
		query.Set("token", token)
	}
	return c.address(strconv.Itoa(survey), "survey/index") + "&" + query.Encode(), nil
}

// address names a route twice, because an installation reads either the path
// or, with urlFormat=get, only the parameter r.
func (c *Client) address(path, route string) string {
	return c.cfg.URL + "/" + path + "?r=" + route
}
