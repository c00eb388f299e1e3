package main

import (
	"errors"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/actors/model"
)

const limitsCategory = "Limits:"

type limitSetting struct {
	flag, usage string
	value       *int
}

func limitSettings(l *model.Limits) []limitSetting {
	return []limitSetting{
		{"max-request-bytes", "a JSON request", &l.RequestBytes},
		{"max-nesting", "the nesting of JSON", &l.Nesting},
		{"max-notification-bytes", "a notification", &l.NotificationBytes},
		{"max-frame-bytes", "a frame from a notifications socket", &l.FrameBytes},
		{"max-screenshot-bytes", "a screenshot", &l.ScreenshotBytes},
		{"max-screenshot-pixels", "a screenshot's width times its height", &l.ScreenshotPixels},
		{"max-file-bytes", "a file from an organisation", &l.FileBytes},
		{"max-datastore-keys", "keys in a person's datastore", &l.DatastoreKeys},
		{"max-datastore-value-bytes", "a value in the datastore", &l.DatastoreValue},
		{"max-sip-message-bytes", "a SIP message", &l.SIPMessageBytes},
		{"max-date-range-days", "a range of dates", &l.DateRangeDays},
		{"max-sockets-per-person", "a person's sockets on one node", &l.SocketsPerPerson},
		{"max-person-rate", "a person's requests a second on one node", &l.PersonRate},
		{"max-organization-rate", "an organisation's requests a second on one node", &l.OrganizationRate},
	}
}

func limitFlags() []cli.Flag {
	defaults := model.DefaultLimits()
	flags := []cli.Flag{&cli.DurationFlag{
		Name: "notification-retention", Category: limitsCategory, Value: defaults.Retention, Usage: "how long notifications are kept",
	}}
	for _, setting := range limitSettings(&defaults) {
		flags = append(flags, &cli.IntFlag{Name: setting.flag, Category: limitsCategory, Value: *setting.value, Usage: setting.usage})
	}
	return flags
}

func readLimits(c *cli.Context) (model.Limits, error) {
	limits := model.Limits{Retention: c.Duration("notification-retention")}
	if limits.Retention <= 0 {
		return limits, errors.New("--notification-retention must be a time such as 2160h")
	}
	for _, setting := range limitSettings(&limits) {
		if err := positive(c, setting.flag); err != nil {
			return limits, err
		}
		*setting.value = c.Int(setting.flag)
	}
	return limits, nil
}
