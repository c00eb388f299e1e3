package intake

import (
	"cmp"
	"regexp"
	"slices"
	"strings"
	"sync"

	"golang.org/x/text/language"

	"github.com/carewire/carewire/office"
	"github.com/carewire/carewire/office/sheet"
	"github.com/carewire/carewire/office/words"
	"github.com/carewire/carewire/transport/api"
)

var (
	clientColumn = sheet.Required("client", "client id, user id, customer id, patient id, Klient-ID, Klientennummer, Klienten-Nr, Klient-Nr, Kundennummer, Kunden-Nr, "+
		"Patientennummer, Patienten-Nr, n° client, n° patient, numéro de client, klantnummer, cliëntnummer, patiëntnummer").OrElse(clientHeadings)
	clientNameColumn = sheet.Optional("client name", "Klientenname, Name Klient, Kundenname, nom du client").OrElse(clientHeadings + ", name, nom, naam")
)

const clientHeadings = "client, customer, patient, Klient, Klientin, Kunde, Kundin, Patientin, cliente, bénéficiaire, klant"

var peopleColumns = []sheet.Column{
	sheet.Required("id", "user id, person id, client id, number, Nr, Nummer, Personennummer, Klientennummer, Kundennummer, N°, numéro").
		OrElse("Klienten-Nr, Klient-Nr, Kunden-Nr, Patienten-Nr, Patientennummer, Personalnummer, Personal-Nr, Pers-Nr, Mitarbeiter-Nr, n° client, matricule, klantnummer"),
	sheet.Required("first name", "given name, Vorname, prénom, voornaam"),
	sheet.Required("last name", "surname, family name, Nachname, Familienname, Zuname, nom de famille, achternaam, familienaam").OrElse("Name, nom, naam"),
	sheet.Required("type", "role, Typ, Art, Rolle, rol").OrElse("Kategorie, catégorie, soort").Holding("client, relative or employee in each row"),
	sheet.Optional("phone", "phone number, telephone, Telefon, Telefonnummer, Tel, telefoon").OrElse("Tel-Nr, Festnetz, Telefon privat"),
	sheet.Optional("phone 2", "phone number 2, mobile, Telefon 2, Mobil, Handy").OrElse("Natel, Mobiltelefon, Handynummer, GSM, portable, téléphone 2"),
	sheet.Optional("email", "email address, mail, E-Mail-Adresse, courriel"),
	sheet.Optional("street", "Straße, rue, straat").OrElse("Straße/Nr, Straße und Hausnummer, Str, address, Adresse, Anschrift, adres"), //nolint:misspell // Dutch
	sheet.Optional("house number", "Hausnummer, Haus-Nr, numéro de maison, huisnummer"),
	sheet.Optional("post code", "postal code, zip, PLZ, Postleitzahl, code postal, NPA, CP"),
	sheet.Optional("city", "town, Ort, Stadt, Wohnort").OrElse("PLZ/Ort, Gemeinde, Ortschaft, ville, localité, commune, gemeente, woonplaats"),
	sheet.Optional("country", "country code, Land, pays"),
	sheet.Optional("qualifications", "qualification, Qualifikation, Qualifikationen, kwalificatie"), //nolint:misspell // German
	sheet.Optional("additional info", "info, Zusatzinfo, informations"),
	sheet.Optional("picture", "photo, Bild, Foto"),
	sheet.Optional("register", "registrieren, inscrire"),
	sheet.Optional("language", "Sprache, langue, taal"),
}

var (
	userTypes = sheet.NewWords(
		"client, customer, patient, Klient, Klientin, Klient:in, Kunde, Kundin, Patientin, cliente, patiente, bénéficiaire, klant",
		"relative, informalCarer, Angehörige, Angehöriger, angehörig, proche, aidant, aidante, aidant proche, mantelzorger, familielid",
		"employee, staff, nurse, caregiver, Mitarbeiter, Mitarbeiterin, Mitarbeitende, Pflegekraft, Personal, employé, employée, personnel, soignant, soignante, medewerker",
		"expert, Experte, Expertin")
	languages = sheet.NewWords("en, English, Englisch, anglais, Engels, e", "de, German, Deutsch, allemand, Duits, d", "fr, French, Französisch, français, Frans, f")

	countryNames = map[string]string{
		"a": "AT", "austria": "AT", "oesterreich": "AT", "autriche": "AT", "d": "DE", "germany": "DE", "deutschland": "DE", "allemagne": "DE",
		"switzerland": "CH", "schweiz": "CH", "suisse": "CH", "b": "BE", "belgium": "BE", "belgien": "BE", "belgique": "BE", "belgie": "BE",
		"l": "LU", "luxembourg": "LU", "luxemburg": "LU", "italy": "IT", "italien": "IT", "fl": "LI", "liechtenstein": "LI", "uk": "GB",
		"f": "FR", "france": "FR", "frankreich": "FR", "nederland": "NL",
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
			PhoneNumber:    s.Code("phone"),
			PhoneNumber2:   s.Code("phone 2"),
			EmailAddress:   s.Code("email"),
			AdditionalInfo: s.Text("additional info"),
			Address:        readAddress(s),
		},
		PictureID:   s.attach("picture", pictureTypes...),
		ContactOnly: !s.Bool("register", true),
	}
	switch role := s.Word("type", userTypes); role {
	case "expert":
		person.Type, person.Expert = api.UserTypeEmployee, true
	case "relative":
		person.Type = api.UserTypeInformalCarer
	default:
		person.Type = api.UserType(role)
	}
	if person.Language = languages.Meaning(s.Text("language")); person.Language == "" && s.Text("language") != "" {
		s.Note("language", "the office does not speak %q, and writes to them in its own language", s.Text("language"))
	}
	for _, name := range s.List("qualifications") {
		person.Qualifications = append(person.Qualifications, api.Qualification{ID: nameID(name), Name: name})
	}
	return person
}

var (
	// A post code may have its country before it, and its town after it.
	postalPlace  = regexp.MustCompile(`^(?:([A-Z]{1,2})-)?(\d{4,5})(?: +(\pL.*))?$`)
	wholeAddress = regexp.MustCompile(`^(.+), *((?:[A-Z]{1,2}-)?\d{4,5} +\pL.*)$`)
)

func readAddress(s *source) api.Address {
	address := api.Address{Street: s.Code("street"), HouseNumber: s.Code("house number"), PostCode: s.Code("post code"), City: s.Code("city")}
	if m := wholeAddress.FindStringSubmatch(address.Street); m != nil && address.PostCode+address.City == "" {
		address.Street, address.City = m[1], m[2]
	}
	country := s.Text("country")
	place := strings.TrimSpace(address.PostCode + " " + address.City)
	if m := postalPlace.FindStringSubmatch(place); m != nil && (country == "" || address.PostCode == "") {
		address.PostCode, address.City, country = m[2], m[3], cmp.Or(country, m[1])
	}
	if address.CountryCode = countryNames[sheet.Key(country)]; address.CountryCode == "" && country != "" {
		region, err := language.ParseRegion(country)
		if err != nil || !region.IsCountry() {
			s.Refuse("country", "%q is not known; write its two letters, such as AT", country)
		}
		address.CountryCode = region.String()
	}
	return address
}

var relativeColumns = []sheet.Column{
	clientColumn, clientNameColumn,
	sheet.Required("relative", "relative id, helper, helper user id, Angehörige, Angehöriger, proche, aidant, mantelzorger"),
	sheet.Required("rights", "Rechte, droits, rechten"),
	sheet.Optional("valid to", "valid until, until, gültig bis, bis, jusqu'au, valable jusqu'au, geldig tot"),
}

// rightWords are the rights' ids, and their names as the desk shows them.
var rightWords = sync.OnceValue(func() sheet.Words {
	return sheet.NewWords(append(api.Each(office.Rights, func(right api.RightUpdate) string {
		names := api.Each(words.Languages, func(l words.Language) string { return l.Say(words.Term(right.Name)) })
		return right.ID + "," + strings.Join(names, ",")
	}), "all, alle, tous, alles", "none, keine, aucun, geen")...)
})

func readRelative(s *source) office.Grant {
	grant := office.Grant{ClientID: s.id("client"), HelperID: s.id("relative"), ValidTo: s.local(s.Dated("valid to").End())}
	s.Need("rights")
	grant.Rights = s.WordList("rights", rightWords())
	switch {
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
	clientColumn, clientNameColumn,
	sheet.Required("contact", "contact id, contact person, Kontakt, Kontaktperson, Ansprechperson, personne de contact, contactpersoon"),
}

func readContact(s *source) office.Contact {
	return office.Contact{ClientID: s.id("client"), ContactID: s.id("contact")}
}
