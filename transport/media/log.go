package media

import (
	"io"

	"github.com/pion/logging"
)

// Quiet is the logger for pion's packages. Their lines quote what strangers
// send, and name the addresses of people's homes.
var Quiet logging.LoggerFactory = &logging.DefaultLoggerFactory{Writer: io.Discard, DefaultLogLevel: logging.LogLevelDisabled}
