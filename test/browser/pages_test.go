package browser_test

import (
	"os"
	"testing"

	"github.com/carewire/carewire/test/harness"
)

// needPages skips a test if the binary would be built without its pages.
func needPages(t *testing.T) {
	t.Helper()
	if _, err := os.Stat("../../transport/web/built/home/index.html"); err != nil {
		harness.Skip(t, "run `make pages`")
	}
}
