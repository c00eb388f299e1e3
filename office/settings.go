package office

import (
	"cmp"
	"time"

	"github.com/carewire/carewire/internal/fault"
)

// The bucket of single values, and its keys.
const (
	settings    = "settings"
	formatKey   = "format"
	zoneKey     = "zone"
	languageKey = "language"
	sequenceKey = "sequence" // the id of the latest message
)

// DefaultTimeZone applies until an office is given one.
const DefaultTimeZone = "Europe/Vienna"

// LoadZone finds a time zone by its name.
func LoadZone(name string) (*time.Location, error) {
	zone, err := time.LoadLocation(name)
	if err != nil || name == "" || name == "Local" {
		return nil, fault.New(fault.Invalid, "--time-zone: %q is not an IANA time zone such as %s", name, DefaultTimeZone)
	}
	return zone, nil
}

// Zone is where the agency works.
func (o *Office) Zone() (*time.Location, error) {
	return view(o, func(x *tx) (*time.Location, error) { return x.zone(), nil })
}

// SetZone changes where the agency works. Stored times keep their moments.
func (o *Office) SetZone(zone *time.Location) error { return o.set(zoneKey, zone.String()) }

func (x *tx) zone() *time.Location {
	if x.local == nil {
		zone, err := time.LoadLocation(cmp.Or(string(x.read(settings, zoneKey)), DefaultTimeZone))
		x.check("load the office's time zone", err)
		x.local = cmp.Or(zone, time.UTC)
	}
	return x.local
}

// SetLanguage changes the language of notifications and letters.
func (o *Office) SetLanguage(language string) error {
	if _, known := languages[language]; !known {
		return fault.New(fault.Invalid, "--language: must be en or de")
	}
	return o.set(languageKey, language)
}

func (x *tx) language() string { return cmp.Or(string(x.read(settings, languageKey)), "en") }

func (o *Office) set(key, value string) error {
	return o.update(func(x *tx) error {
		x.write(settings, key, []byte(value))
		return nil
	})
}
