package harness

import (
	"fmt"
	"net/http"
	"net/url"
	"time"

	"github.com/carewire/carewire/transport/api"
)

// Password is the password of everyone whom the harness adds.
const Password = "correct horse battery"

// Organization is a care organisation's system, signed in.
type Organization struct {
	Client
	ID, ClientID, ClientSecret string

	node *Node
}

// Person is an account, signed in.
type Person struct {
	Client
	ID, Username string
	UserID       string // the id by which their organisation knows them, if it registered them
}

// AddOrganization adds an organisation that has no webhooks.
func (n *Node) AddOrganization(id string) Organization {
	n.t.Helper()
	return n.AddOrganizationWith(api.NewOrganization{ID: id, Name: "Sample Care " + id})
}

// AddOrganizationWith adds an organisation with the given settings.
func (n *Node) AddOrganizationWith(settings api.NewOrganization) Organization {
	n.t.Helper()
	var added api.AddedOrganization
	n.Operator().Post("/api/v1/admin/organizations", settings).Expect(http.StatusCreated).Into(&added)
	token := n.token(url.Values{"grant_type": {"client_credentials"}, "client_id": {added.ClientID}, "client_secret": {added.ClientSecret}})
	return Organization{Client: n.As(token), ID: added.ID, ClientID: added.ClientID, ClientSecret: added.ClientSecret, node: n}
}

// SetDeadline says how long the node waits for the organisation's webhooks. A long
// one keeps a busy machine from looking like a failing organisation.
func (o Organization) SetDeadline(deadline time.Duration) {
	o.t.Helper()
	change := map[string]int64{"deadlineMs": deadline.Milliseconds()}
	o.node.Operator().In(o.t).Do(http.MethodPatch, "/api/v1/admin/organizations/"+o.ID, change).Expect(http.StatusOK)
}

// App returns the id of a public client with the password grant.
func (n *Node) App() string { return n.app() }

func (n *Node) addApp() string {
	var added api.ClientCredentials
	app := api.OAuthClient{Name: "Sample app", Grants: []api.Grant{api.GrantPassword}, Public: true}
	n.Operator().Post("/api/v1/admin/clients", app).Expect(http.StatusCreated).Into(&added)
	return added.ClientID
}

// SignIn returns a new access token for a person.
func (n *Node) SignIn(username, password string) string {
	n.t.Helper()
	return n.token(url.Values{"grant_type": {"password"}, "client_id": {n.App()}, "username": {username}, "password": {password}})
}

func (n *Node) token(form url.Values) string {
	n.t.Helper()
	var reply api.TokenResponse
	n.As("").Insist(http.MethodPost, "/oauth/token", form).Expect(http.StatusOK).Into(&reply)
	return reply.AccessToken
}

// AddAccount adds a person as an administrator does, and signs them in.
func (n *Node) AddAccount(username string, role api.Role, organizations ...string) Person {
	n.t.Helper()
	var added api.Account
	n.Operator().Post("/api/v1/admin/users", api.NewAccount{
		Username: username, Password: Password, Role: role, Firstname: username, Lastname: "Example",
		Organizations: api.Each(organizations, func(id string) api.Membership { return api.Membership{OrganizationID: id} }),
	}).Expect(http.StatusCreated).Into(&added)
	return Person{Client: n.As(n.SignIn(username, Password)), ID: added.ID, Username: username}
}

// Register registers a person, and returns their registration token.
func (o Organization) Register(userID string, userType api.UserType) string {
	o.t.Helper()
	var result api.RegistrationResult
	o.Insist(http.MethodPost, "/care/users/register", api.User{ID: userID, Firstname: "Erika", Lastname: "Example", Type: userType}).
		Expect(http.StatusCreated).Into(&result)
	return result.Token
}

// AddPerson registers a person, redeems their token and signs them in.
func (o Organization) AddPerson(userID string, userType api.UserType) Person {
	o.t.Helper()
	person := o.node.Redeem(o.Register(userID, userType), o.ID+"."+userID)
	person.UserID = userID
	return person
}

// Redeem opens an account with a registration token, and signs it in.
func (n *Node) Redeem(token, username string) Person {
	n.t.Helper()
	var account api.RegisteredAccount
	n.As("").Insist(http.MethodPost, "/api/v1/registration", api.RegistrationRequest{Token: token, Username: username, Password: Password}).
		Expect(http.StatusCreated).Into(&account)
	return Person{Client: n.As(n.SignIn(username, Password)), ID: account.ID, Username: username}
}

// NotificationPath is where an organisation posts a person's notifications.
func NotificationPath(userID string) string {
	return "/care/users/" + url.PathEscape(userID) + "/notification"
}

// Notify sends a notification whose subject is also its id.
func (o Organization) Notify(userID, subject string) {
	o.t.Helper()
	o.Post(NotificationPath(userID), api.Notification{ID: subject, Subject: subject}).Expect(http.StatusCreated)
}

// NotifyVia is Notify through any node, and insists while the cluster is unavailable.
func (o Organization) NotifyVia(node *Node, userID, subject string) {
	o.t.Helper()
	node.As(o.Token).Insist(http.MethodPost, NotificationPath(userID), api.Notification{ID: subject, Subject: subject}).Expect(http.StatusCreated)
}

// SubjectsVia returns the subjects of the person's whole inbox as a node has it,
// and insists while the cluster is unavailable.
func (p Person) SubjectsVia(node *Node) (subjects []string) {
	p.t.Helper()
	for after := uint64(0); ; {
		var page []api.InboxNotification
		path := fmt.Sprint("/api/v1/users/me/notifications?limit=1000&after=", after)
		node.As(p.Token).Insist(http.MethodGet, path, nil).Expect(http.StatusOK).Into(&page)
		if len(page) == 0 {
			return subjects
		}
		for _, n := range page {
			subjects, after = append(subjects, n.Subject), n.Seq
		}
	}
}
