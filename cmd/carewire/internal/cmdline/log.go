package cmdline

import (
	"errors"
	"log/slog"
	"os"

	"github.com/urfave/cli/v2"
)

// LogLevelFlag declares --log-level, with a default.
func LogLevelFlag(level string) cli.Flag {
	return &cli.StringFlag{Name: "log-level", Value: level, Usage: "`LEVEL`: debug, info, warn or error"}
}

// LogFormatFlag declares --log-format, with a default.
func LogFormatFlag(format string) cli.Flag {
	return &cli.StringFlag{Name: "log-format", Value: format, Usage: "`FORMAT`: json or text"}
}

// NewLogger returns the log that the two flags ask for, on standard error.
func NewLogger(c *cli.Context) (*slog.Logger, error) {
	var level slog.Level
	if err := level.UnmarshalText([]byte(c.String("log-level"))); err != nil {
		return nil, errors.New("--log-level must be debug, info, warn or error")
	}
	options := &slog.HandlerOptions{Level: level}
	switch c.String("log-format") {
	case "json":
		return slog.New(slog.NewJSONHandler(os.Stderr, options)), nil
	case "text":
		return slog.New(slog.NewTextHandler(os.Stderr, options)), nil
	}
	return nil, errors.New("--log-format must be json or text")
}
