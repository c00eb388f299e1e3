package office

import (
	"github.com/carewire/carewire/transport/api"
)

// homelands are the countries that an office's time zone leaves no doubt about, with the length of their post codes.
var homelands = map[string]struct {
	country string
	digits  int
}{
	"Europe/Vienna": {"AT", 4}, "Europe/Berlin": {"DE", 5}, "Europe/Zurich": {"CH", 4}, "Europe/Brussels": {"BE", 4},
	"Europe/Luxembourg": {"LU", 4}, "Europe/Vaduz": {"LI", 4}, "Europe/Paris": {"FR", 5}, "Europe/Rome": {"IT", 5},
}

func wholeAddress(a api.Address) bool {
	return a.Street != "" && a.PostCode != "" && a.City != "" && a.CountryCode != ""
}

// completeAddress takes an address without a country to be in the office's, if its post code fits.
func (r *run) completeAddress(at source, person Person, old api.Address) api.Address {
	a := person.Address
	a.ID = ""
	if a.Street+a.HouseNumber+a.PostCode+a.City == "" {
		return api.Address{}
	}
	a.ID = person.ID
	home := homelands[r.zone().String()]
	assumed := a.CountryCode == "" && len(a.PostCode) == home.digits && home.country != ""
	if assumed {
		a.CountryCode = home.country
	}
	switch {
	case a == old:
	case !wholeAddress(a):
		r.note(at, "the address of %s lacks its street, post code, city or country, so carers are not shown it", person.Name())
	case assumed:
		r.note(at, "the address of %s names no country, and was taken to be in %s", person.Name(), a.CountryCode)
	}
	return a
}
