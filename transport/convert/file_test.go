package convert_test

import (
	"testing"

	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/transport/convert"
)

func TestAFileIsReadAsItWasSentOrRefused(t *testing.T) {
	t.Parallel()
	for _, text := range []string{"+/8=", "-_8", " +/\r\n8=\n", "data:image/png;base64,+/8="} {
		if data, err := convert.FileBytes("data", text); err != nil || string(data) != "\xfb\xff" {
			t.Errorf("%q: %x, %v", text, data, err)
		}
	}
	for name, text := range map[string]string{
		"pieces that were each padded": "QQ==\r\nQg==",
		"a data URI without its comma": "data:image/png;base64+/8=",
	} {
		if data, err := convert.FileBytes("data", text); !fault.Has(err, fault.Invalid) {
			t.Errorf("%s: %x, %v", name, data, err)
		}
	}
}
