package main

import (
	"runtime"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/cmd/carewire/internal/output"
	"github.com/carewire/carewire/persistence"
)

// version is set by the Makefile.
var version = "devel"

func versionCommand() *cli.Command {
	return &cli.Command{
		Name:        "version",
		Usage:       "print this binary's release, and the newest data format that it reads",
		Description: "Example:\n   carewire version --json",
		Flags:       []cli.Flag{output.JSONFlag()},
		Action: func(c *cli.Context) error {
			platform := runtime.GOOS + "/" + runtime.GOARCH
			record := map[string]any{"version": version, "dataFormat": persistence.Format, "go": runtime.Version(), "platform": platform}
			return output.Record(c, record, "VERSION", version, "DATA FORMAT", persistence.Format, "GO", runtime.Version(), "PLATFORM", platform)
		},
	}
}
