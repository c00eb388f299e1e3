package browser_test

import (
	"os"
	"testing"

	"github.com/carewire/carewire/test/harness"
)

// With SCREENSHOTS set to a folder, each page is also saved there.
func TestTheDeskWorksByKeyboardOnASmallScreen(t *testing.T) {
	t.Parallel()
	node := harness.StartDemo(t)
	desk := node.Printed(`Care Office +(http\S+)`)
	runScript(t, "desk.mjs", map[string]string{"desk": desk, "screenshots": os.Getenv("SCREENSHOTS")})
}
