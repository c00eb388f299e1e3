package privacy_test

import (
	"crypto/ecdh"
	"crypto/rand"
	"encoding/base64"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

// world is what exists before the person does.
type world struct {
	node              *harness.Node
	sunrise, moonrise harness.Organization
	// Moritz will help the person, who will help Nora and ring Eva. Otto has a helper to invite.
	moritz, nora, otto, eva harness.Person
}

func newWorld(t *testing.T, node *harness.Node) world {
	w := world{node: node, sunrise: addOrganization(t, node, "sunrise"), moonrise: addOrganization(t, node, "moonrise")}
	w.moritz = w.sunrise.AddPerson("moritz", api.UserTypeInformalCarer)
	w.nora, w.otto = w.sunrise.AddPerson("nora", api.UserTypeClient), w.sunrise.AddPerson("otto", api.UserTypeClient)
	w.eva = node.AddAccount("eva", api.RoleExpert, "sunrise")
	w.eva.Get("/api/v1/push/key").Expect(http.StatusOK) // the first request makes it
	return w
}

// live has a new person use every feature. A feature that stores something
// about people belongs here, so that the erasure is held to it.
func (w world) live(t *testing.T) (person harness.Person, secrets []string) {
	const userID = "id-" + marker
	var registration api.RegistrationResult
	record := api.User{ID: userID, Firstname: "Erika", Lastname: marker, Type: api.UserTypeClient, PhoneNumber: marker}
	w.sunrise.Post("/care/users/register", record).Expect(http.StatusCreated).Into(&registration)
	person = w.node.Redeem(registration.Token, "name-"+marker)
	person.UserID = userID

	// A second organisation, with a notification that waits in the account that is merged away.
	token := w.moonrise.Register("other-"+marker, api.UserTypeClient)
	w.moonrise.Notify("other-"+marker, "Waiting "+marker)
	person.Post("/api/v1/registration", object{"token": token}).Expect(http.StatusCreated)
	w.sunrise.Post("/care/users/register", record).Expect(http.StatusCreated) // a token that is never redeemed

	w.node.Run("user", "set", person.Username, "--home-base", marker, "--role", "expert")
	w.node.Run("user", "reset-code", person.Username)
	person.Post("/oauth/datastore", []api.DatastoreChange{{Key: marker, Value: "Stored " + marker}}).Expect(http.StatusOK)

	secrets = append(inTheApp(t, person), w.amongRelatives(t, person)...)
	for _, path := range []string{"caremissions", "caremissions/visit-" + userID, "contactpersons", "careplan", "invoices", "files/f", "picture", "vitaldata", "tasks"} {
		person.Get(of(person, path)).Expect(http.StatusOK)
	}
	person.Post(of(person, "tasks"), object{"type": "cancelCareMission", "careMissionId": "visit-" + userID, "description": "Ill " + marker})
	person.Post(of(person, "tasks"), object{"type": "phoneCallback", "description": "Resolved " + marker})
	awaitNotification(t, w.moritz, "Resolved "+marker)
	return person, append(secrets, person.Token, w.onThePhone(t, person))
}

// inTheApp subscribes to a push service that is down, so that letters wait in the person's outbox.
func inTheApp(t *testing.T, person harness.Person) (secrets []string) {
	service := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusServiceUnavailable) }))
	t.Cleanup(service.Close)
	key, err := ecdh.P256().GenerateKey(rand.Reader)
	harness.Must(t, err)
	encode := base64.RawURLEncoding.EncodeToString
	address, auth := service.URL+"/"+marker, encode([]byte("sixteen bytes..."))
	keys := object{"p256dh": encode(key.PublicKey().Bytes()), "auth": auth}
	person.Do(http.MethodPut, "/api/v1/push/subscription", object{"endpoint": address, "keys": keys}).Expect(http.StatusNoContent)

	person.Do(http.MethodPut, of(person, "research"), object{"usageConsent": "yes"}).Expect(http.StatusOK)
	person.Post("/api/v1/account/erasure-request", nil).Expect(http.StatusOK)
	return []string{address, auth}
}

func (w world) amongRelatives(t *testing.T, person harness.Person) (secrets []string) {
	allow(w.sunrise, person.UserID, "moritz", "viewCareMissions", "receiveNotifications")
	allow(w.sunrise, "nora", person.UserID, "viewCareMissions", "receiveNotifications")
	w.sunrise.Notify(person.UserID, "Sent "+marker)
	awaitNotification(t, w.moritz, "Sent "+marker)
	person.Get(of(w.nora, "notifications")).Expect(http.StatusOK)
	awaitNotification(t, person, "Sent "+marker)

	for _, feed := range [][2]harness.Person{{person, person}, {person, w.nora}, {w.moritz, person}} {
		var address api.CalendarAddress
		feed[0].Post(of(feed[1], "calendar"), nil).Expect(http.StatusCreated).Into(&address)
		secrets = append(secrets, strings.TrimSuffix(address.URL[strings.LastIndex(address.URL, "/")+1:], ".ics"))
	}

	invite := func(client harness.Person) (invitation api.Invitation) {
		client.Post(of(client, "invitations"), object{"rights": []string{"viewTasks"}}).Expect(http.StatusCreated).Into(&invitation)
		return invitation
	}
	invite(person) // nobody accepts this one
	approved := invite(person)
	w.eva.Post("/api/v1/invitations/accept", object{"code": approved.Code}).Expect(http.StatusOK)
	person.Post(of(person, "invitations/"+approved.ID+"/approve"), nil).Expect(http.StatusNoContent)
	awaitNotification(t, w.eva, marker+" has approved")
	person.Post("/api/v1/invitations/accept", object{"code": invite(w.otto).Code}).Expect(http.StatusOK)
	awaitNotification(t, w.otto, marker+" has accepted")
	return secrets
}

// onThePhone returns the password of the person's devices.
func (w world) onThePhone(t *testing.T, person harness.Person) string {
	person.Do(http.MethodPut, "/cxc/API/data", harness.Picture(t, 2)).Expect(http.StatusOK)
	person.Do(http.MethodPut, "/cxc/API/availability", api.AvailabilityChange{Availability: "away"}).Expect(http.StatusNoContent)

	var own, eva api.CallPerson
	person.Get("/cxc/API/person").Expect(http.StatusOK).Into(&own)
	w.eva.Get("/cxc/API/person").Expect(http.StatusOK).Into(&eva)
	phone := harness.PlugIn(t, w.node, person.Client)
	equal(t, phone.Call(eva.Ext), "480") // she has no device connected
	phone.Unplug()
	awaitNotification(t, w.eva, "Missed call from Erika "+marker)
	return own.SIPPass
}
