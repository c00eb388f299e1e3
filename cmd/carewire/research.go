package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/privacy/usage"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/transport/limesurvey"
	"github.com/carewire/carewire/transport/matomo"
	"github.com/carewire/carewire/transport/rest"
)

// researchFeature is usage recording and surveys.
func researchFeature() feature {
	var settings usage.Settings
	return feature{
		flags: researchFlags,
		kinds: func(s *server) ([]*cluster.Kind, error) {
			err := cmp.Or(setUpUsage(s, &settings), setUpSurveys(s.flags, &settings))
			return []*cluster.Kind{usage.Kind(settings)}, err
		},
		start: func(s *server) error {
			rest.MountResearch(s.router, &usage.Service{Node: s.node, Settings: settings})
			return nil
		},
	}
}

func researchFlags() []cli.Flag {
	const category = "Usage and surveys:"
	return []cli.Flag{
		&cli.StringFlag{Name: "matomo-url", Category: category, Usage: "`URL` of the Matomo that records usage"},
		&cli.StringSliceFlag{Name: "matomo-site", Category: category, Usage: "Matomo's site for app, cxc, rs or server, as `NAME=ID`"},
		&cli.StringFlag{Name: "matomo-token", Category: category, Usage: "`TOKEN` for a Matomo that takes bulk requests only with one"},
		&cli.DurationFlag{Name: "usage-batch-time", Category: category, Value: time.Minute, Usage: "how long a person's events are collected before they are sent"},
		&cli.StringFlag{Name: "limesurvey-url", Category: category, Usage: "`URL` of the LimeSurvey that has the surveys"},
		&cli.StringSliceFlag{Name: "survey", Category: category, Usage: "the survey to offer after a call or a request, as `OCCASION=ID`"},
		&cli.StringFlag{Name: "limesurvey-user", Category: category, Usage: "`NAME` of an account for RemoteControl, which gives each link a one-time token"},
		&cli.StringFlag{Name: "limesurvey-password", Category: category, Usage: "that account's `PASSWORD`"},
		&cli.DurationFlag{Name: "survey-period", Category: category, Value: 30 * 24 * time.Hour, Usage: "the least time between two offers to one person"},
	}
}

func setUpUsage(s *server, settings *usage.Settings) error {
	if settings.BatchTime = s.flags.Duration("usage-batch-time"); settings.BatchTime <= 0 || settings.BatchTime > time.Hour {
		return errors.New("--usage-batch-time must be a time of up to 1h, such as 1m")
	}
	address, sites, err := installation(s.flags, "matomo-url", "matomo-site", model.Applications)
	if address != "" {
		settings.Tracker = matomo.New(matomo.Config{URL: address, Sites: sites, Token: s.flags.String("matomo-token"), Log: s.log})
	}
	return err
}

func setUpSurveys(c *cli.Context, settings *usage.Settings) error {
	if settings.SurveyPeriod = c.Duration("survey-period"); settings.SurveyPeriod <= 0 {
		return errors.New("--survey-period must be a time such as 720h")
	}
	username, password := c.String("limesurvey-user"), c.String("limesurvey-password")
	if (username == "") != (password == "") {
		return errors.New("--limesurvey-user and --limesurvey-password need each other")
	}
	address, surveys, err := installation(c, "limesurvey-url", "survey", []string{model.OccasionCall, model.OccasionRequest})
	if address != "" {
		settings.Surveys = limesurvey.New(limesurvey.Config{URL: address, Surveys: surveys, Username: username, Password: password})
	}
	return err
}

// installation reads an outside system's address, and its ids for some of names.
// The address is empty if the system is not set up.
func installation(c *cli.Context, urlFlag, idFlag string, names []string) (address string, ids map[string]int, err error) {
	ids = map[string]int{}
	for _, text := range c.StringSlice(idFlag) {
		name, number, _ := strings.Cut(text, "=")
		id, err := strconv.Atoi(number)
		if err != nil || id < 1 || !slices.Contains(names, name) {
			return "", nil, fmt.Errorf("--%s %q must be one of %s with an id, such as %s=1", idFlag, text, strings.Join(names, ", "), names[0])
		}
		ids[name] = id
	}
	switch address = c.String(urlFlag); {
	case (address == "") != (len(ids) == 0):
		return "", nil, fmt.Errorf("--%s and --%s need each other", urlFlag, idFlag)
	case address != "" && (!model.IsWebURL(address) || strings.ContainsAny(address, "@?#")):
		return "", nil, fmt.Errorf("--%s must be an http or https address with no password or query", urlFlag)
	}
	return address, ids, nil
}
