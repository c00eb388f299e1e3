package lenient_test

import (
	"testing"

	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/transport/lenient"
)

func TestItemsTakesEveryFormOfListAndNothingElse(t *testing.T) {
	t.Parallel()
	for body, want := range map[string]int{`[]`: 0, `[{},{}]`: 2, `{"$values":[]}`: 0, `{"$values":[{}]}`: 1, `{"0":{},"2":{}}`: 2} {
		if items, err := (lenient.Decoder{}).Items([]byte(body)); err != nil || len(items) != want {
			t.Errorf("%s: %d items, %v", body, len(items), err)
		}
	}
	for _, body := range []string{``, `null`, `7`, `{}`, `{"id":"n-1"}`, `{"$values":{}}`} {
		if _, err := (lenient.Decoder{}).Items([]byte(body)); !fault.Has(err, fault.Invalid) {
			t.Errorf("%s: %v", body, err)
		}
	}
}
