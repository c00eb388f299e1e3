package replica

import (
	"context"
	"io"
	"log/slog"

	"github.com/hashicorp/go-hclog"
)

// raftLogger passes on Raft's log at debug level. It reports every missed
// heartbeat as an error; what an operator needs, the replica logs itself.
func raftLogger(log *slog.Logger) hclog.Logger {
	logger := hclog.NewInterceptLogger(&hclog.LoggerOptions{Output: io.Discard, Level: hclog.Off})
	logger.RegisterSink(raftSink{log})
	return logger
}

type raftSink struct{ log *slog.Logger }

func (s raftSink) Accept(_ string, _ hclog.Level, message string, args ...any) {
	level := slog.LevelDebug
	switch message {
	case "failed to take snapshot", "failed to commit logs", "failed to append to logs":
		level = slog.LevelError
	case "snapshot complete up to", "Installed remote snapshot":
		level = slog.LevelInfo
	}
	s.log.Log(context.Background(), level, "raft: "+message, args...)
}
