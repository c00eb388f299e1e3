package intake

import (
	"slices"
	"strings"

	"golang.org/x/text/language"

	"github.com/carewire/carewire/office"
	"github.com/carewire/carewire/office/sheet"
	"github.com/carewire/carewire/transport/api"
)

var clientColumn = sheet.Required("client", "client id", "user id", "customer", "customer id", "patient", "patient id",
	"Klient", "Klientin", "Klient-ID", "Klientennummer", "Klienten-Nr", "Kunde", "Kundennummer", "Kunden-Nr")

var peopleColumns = []sheet.Column{
	sheet.Required("id", "user id", "person id", "client id", "number", "Nr", "Nummer", "Personennummer", "Klientennummer", "Kundennummer"),
	sheet.Required("first name", "given name", "Vorname"),
	sheet.Required("last name", "surname", "family name", "Nachname", "Familienname", "Zuname"),
	sheet.Required("type", "role", "Typ", "Art", "Rolle"),
	sheet.Optional("phone", "phone number", "telephone", "Telefon", "Telefonnummer", "Tel"),
	sheet.Optional("phone 2", "phone number 2", "mobile", "Telefon 2", "Mobil", "Handy"),
	sheet.Optional("email", "email address", "mail", "E-Mail-Adresse"),
	sheet.Optional("street", "Straße"),
	sheet.Optional("house number", "Hausnummer", "Haus-Nr"),
	sheet.Optional("post code", "postal code", "zip", "PLZ", "Postleitzahl"),
	sheet.Optional("city", "town", "Ort", "Stadt", "Wohnort"),
	sheet.Optional("country", "country code", "Land"),
	sheet.Optional("qualifications", "qualification", "Qualifikation", "Qualifikationen"), //nolint:misspell // German
	sheet.Optional("additional info", "info", "Zusatzinfo"),
	sheet.Optional("picture", "photo", "Bild", "Foto"),
	sheet.Optional("register", "registrieren"),
}

var (
	userTypes = sheet.NewWords(
		"client, customer, patient, Klient, Klientin, Klient:in, Kunde, Kundin, Patientin",
		"informalCarer, relative, Angehörige, Angehöriger, angehörig",
		"employee, staff, nurse, caregiver, Mitarbeiter, Mitarbeiterin, Pflegekraft, Personal")

	countryNames = map[string]string{
		"a": "AT", "austria": "AT", "oesterreich": "AT", "d": "DE", "germany": "DE", "deutschland": "DE",
		"switzerland": "CH", "schweiz": "CH", "belgium": "BE", "belgien": "BE", "luxembourg": "LU", "luxemburg": "LU",
		"italy": "IT", "italien": "IT", "liechtenstein": "LI", "uk": "GB",
	}

	pictureTypes = []string{"image/png", "image/jpeg"}
)

func readPerson(s *source) office.Person {
	id := s.id("id")
	s.Need("first name", "last name", "type")
	person := office.Person{
		User: api.User{
			ID:             id,
			Firstname:      s.Code("first name"),
			Lastname:       s.Code("last name"),
			Type:           api.UserType(s.Word("type", userTypes)),
			PhoneNumber:    s.Code("phone"),
			PhoneNumber2:   s.Code("phone 2"),
			EmailAddress:   s.Code("email"),
			AdditionalInfo: s.Text("additional info"),
			Address:        readAddress(s, id),
		},
		PictureID:   s.attach("picture", pictureTypes...),
		ContactOnly: !s.Bool("register", true),
	}
	for _, name := range s.List("qualifications") {
		person.Qualifications = append(person.Qualifications, api.Qualification{ID: nameID(name), Name: name})
	}
	return person
}

func readAddress(s *source, id string) api.Address {
	address := api.Address{Street: s.Code("street"), HouseNumber: s.Code("house number"), PostCode: s.Code("post code"), City: s.Code("city")}
	if address == (api.Address{}) {
		return address
	}
	for _, column := range []string{"street", "post code", "city", "country"} {
		if s.Text(column) == "" {
			s.Refuse(column, "is empty, but an address needs street, post code, city and country")
		}
	}
	address.ID, address.CountryCode = id, countryNames[sheet.Fold(s.Text("country"))]
	if address.CountryCode == "" {
		region, err := language.ParseRegion(s.Text("country"))
		if err != nil || !region.IsCountry() {
			s.Refuse("country", "%q is not known; write its two letters, such as AT", s.Text("country"))
		}
		address.CountryCode = region.String()
	}
	return address
}

var relativeColumns = []sheet.Column{
	clientColumn,
	sheet.Required("relative", "relative id", "helper", "helper user id", "Angehörige", "Angehöriger"),
	sheet.Required("rights", "Rechte"),
	sheet.Optional("valid to", "valid until", "until", "gültig bis", "bis"),
}

var (
	germanRights = map[string]string{
		"viewCareMissions": "Einsätze sehen", "changeCareMissions": "Einsätze ändern", "viewTasks": "Anfragen sehen",
		"createTasks": "Anfragen stellen", "viewCarePlan": "Pflegeplan sehen", "viewInvoices": "Rechnungen sehen",
		"viewVitalData": "Vitaldaten sehen", "viewContactPersons": "Kontakte sehen", "receiveNotifications": "Benachrichtigungen",
	}
	rightWords = sheet.NewWords(append(api.Each(office.Rights, func(right api.RightUpdate) string {
		return strings.Join([]string{right.ID, right.Name, germanRights[right.ID]}, ",")
	}), "all, alle", "none, keine")...)
)

func readRelative(s *source) office.Grant {
	grant := office.Grant{ClientID: s.id("client"), HelperID: s.id("relative"), ValidTo: s.local(s.Dated("valid to").End())}
	s.Need("rights")
	switch grant.Rights = s.WordList("rights", rightWords); {
	case slices.Equal(grant.Rights, []string{"all"}):
		grant.Rights = api.Each(office.Rights, func(right api.RightUpdate) string { return right.ID })
	case slices.Equal(grant.Rights, []string{"none"}):
		grant.Rights = nil
	case slices.Contains(grant.Rights, "all") || slices.Contains(grant.Rights, "none"):
		s.Refuse("rights", "all and none must stand alone")
	}
	return grant
}

var contactColumns = []sheet.Column{
	clientColumn,
	sheet.Required("contact", "contact id", "contact person", "Kontakt", "Kontaktperson", "Ansprechperson"),
}

func readContact(s *source) office.Contact {
	return office.Contact{ClientID: s.id("client"), ContactID: s.id("contact")}
}
