// Package hosted runs Care Office within one node of a cluster. The two still talk only HTTP, through
// the cluster's tunnels, so every node can pass on the desk and call the webhooks.
//
//	hosted.go   which node runs the office, and how it is registered
//	tunnel.go   the way there, for the desk and the webhooks
//	orders.go   what a node asks of it: its status, a coordinator's account, a backup
package hosted

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/carewire/carewire/actors/installation"
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/org"
	"github.com/carewire/carewire/cmd/carewire/internal/folder"
	officecmd "github.com/carewire/carewire/cmd/carewire/office"
	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/internal/routine"
	"github.com/carewire/carewire/office"
	"github.com/carewire/carewire/office/courier"
	"github.com/carewire/carewire/office/words"
	"github.com/carewire/carewire/persistence"
	"github.com/carewire/carewire/transport/edge"
	"github.com/carewire/carewire/transport/endpoint"
)

const (
	// Folder is the office's, within the node's.
	Folder = folder.Office

	base          = "/office"
	placementName = "office"
	lookEvery     = 500 * time.Millisecond
	retryAfter    = 3 * time.Second
)

// Config is what a node is asked to run. Without an Organization it only passes requests on.
type Config struct {
	Organization string
	Language     string // empty keeps the stored one
}

// Validate names a setting by its flag.
func (c Config) Validate() error {
	switch {
	case c.Language != "" && (c.Organization == "" || words.Find(c.Language) != words.Language(c.Language)):
		return errors.New("--office-language must be en, de or fr, and needs --office")
	case c.Organization != "":
		return model.CheckHandle("--office", c.Organization)
	}
	return nil
}

// Platform is the node around the office.
type Platform struct {
	installation.Settings
	Orgs   *org.Service
	Router *endpoint.Router
	URL    *url.URL
	Dir    string
	Key    *persistence.Key
}

// Office is the cluster's Care Office as one node sees it.
type Office struct {
	Config
	Platform

	attached atomic.Bool
	running  atomic.Pointer[officecmd.Server]
	obstacle atomic.Pointer[string] // why this node does not run it, if it should
	client   *http.Client
	server   *http.Server
	stop     context.CancelFunc
	work     sync.WaitGroup
}

// placement says where the office runs. It comes back with a restore, as do its credentials.
type placement struct {
	Organization string `json:"organization"`
	Node         string `json:"node"` // empty until the office's folder exists
	// Mark is also in the office's data, so that no other office can take its place.
	Mark         string `json:"mark,omitempty"`
	ClientID     string `json:"clientId,omitempty"`
	ClientSecret string `json:"clientSecret,omitempty"`
}

// placed is zero if no node has ever run an office.
func (o *Office) placed() (p placement, err error) {
	setting, err := o.Peek(placementName)
	if setting != nil {
		err = json.Unmarshal(setting.Value, &p)
	}
	return p, err
}

func (o *Office) place(ctx context.Context, p placement) error {
	value, err := json.Marshal(p)
	if err != nil {
		return err
	}
	return o.Put(ctx, placementName, value)
}

// keep starts the office once it can, and has it follow its organisation's settings.
func (o *Office) keep(ctx context.Context) {
	var known *model.Organization
	for pause := time.Duration(0); routine.Sleep(ctx, pause); {
		var err error
		if running := o.running.Load(); running != nil {
			known, err = o.follow(ctx, running, known)
		} else if o.Node.Fresh() == nil {
			err = o.start(ctx)
		}
		pause = lookEvery
		if err == nil {
			o.obstacle.Store(nil)
			continue
		}
		pause = retryAfter
		if last := o.obstacle.Swap(new(err.Error())); ctx.Err() == nil && (last == nil || *last != err.Error()) {
			o.Node.Log().Error("Care Office cannot run as it should; trying again", "error", err)
		}
	}
}

// agencyOf admits nobody to the webhooks if the organisation has no token.
func agencyOf(record *model.Organization) officecmd.Agency {
	return officecmd.Agency{Name: record.Name, Phone: record.Phone, OrgToken: cmp.Or(record.Token, model.NewSecret())}
}

func (o *Office) follow(ctx context.Context, running *officecmd.Server, known *model.Organization) (*model.Organization, error) {
	record, err := model.FindOrganization(ctx, o.Node, "--office", o.Organization)
	switch {
	case !office.Exists(o.Dir):
		return known, fmt.Errorf("%s is gone, and only this process still has its data; make that folder again, and take a backup before the node stops", o.Dir)
	case err != nil || proto.Equal(record, known):
		return known, nil // the desk works on while the cluster does not
	case record.Url != model.OfficeURL:
		return nil, fmt.Errorf("%s has been given another system, so its clients do not see this office's visits; leave out --office, or run `carewire org set %[1]s --url %s`", record.Id, model.OfficeURL)
	}
	running.SetAgency(agencyOf(record))
	zone, err := office.LoadZone(record.TimeZone)
	if err == nil {
		err = running.SetZone(zone)
	}
	if err != nil {
		return known, err
	}
	return record, nil
}

// start does nothing if another node runs the office.
func (o *Office) start(ctx context.Context) error {
	if _, ours, err := o.mayRun(ctx); !ours {
		return err
	}
	const claim = placementName + "-start"
	if ours, err := o.Claim(ctx, claim, o.Node.Name(), time.Minute); !ours {
		return err
	}
	defer func() { _ = o.Release(ctx, claim, o.Node.Name()) }() // or else it expires
	if err := o.Node.CatchUp(ctx); err != nil {
		return err
	}
	p, ours, err := o.mayRun(ctx)
	if !ours {
		return err
	}
	p.Organization = o.Organization
	record, err := o.register(ctx, &p)
	if err := cmp.Or(err, o.place(ctx, p)); err != nil {
		return err
	}
	p.Node = o.Node.Name()
	return o.open(ctx, p, record)
}

// mayRun lets the office move only with its data, and only from a node that has been removed.
func (o *Office) mayRun(ctx context.Context) (_ placement, ours bool, _ error) {
	p, err := o.placed()
	if err != nil || p.Node == "" {
		return p, err == nil, err
	}
	_, err = model.FindOrganization(ctx, o.Node, "--office", p.Organization)
	switch removed, exists := fault.Has(err, fault.NotFound), office.Exists(o.Dir); {
	case removed && !exists && p.Organization != o.Organization:
		return placement{}, true, nil
	case removed:
		err = fmt.Errorf("its organisation %s has been removed; leave out --office, or for a new office with another id take away %s", p.Organization, o.Dir)
	case err != nil:
	case p.Organization != o.Organization:
		err = fmt.Errorf("this cluster's office is that of %s; correct --office, or for a new office remove that organisation and %s", p.Organization, o.Dir)
	case p.Node == o.Node.Name() && !exists:
		err = fmt.Errorf("its data is missing from %s; restore a backup into a spare folder and move `office` from there, or run `carewire office restore FILE --data %[1]s`", o.Dir)
	case p.Node != o.Node.Name() && exists && o.Node.IsMember(ctx, p.Node):
		err = fmt.Errorf("it runs on %s, and %s holds another; remove that folder, or to move the office here, that node", p.Node, o.Dir)
	default:
		return p, exists, nil
	}
	return p, false, err
}

// register sees to the organisation, its webhooks and the office's client. It can be repeated after a crash.
func (o *Office) register(ctx context.Context, p *placement) (*model.Organization, error) {
	record, err := model.FindOrganization(ctx, o.Node, "--office", o.Organization)
	switch {
	case fault.Has(err, fault.NotFound):
		added, err := o.Orgs.Add(ctx, model.LocalOperator, &model.Organization{Id: o.Organization, Name: o.Organization})
		if err != nil {
			return nil, err
		}
		p.ClientID, p.ClientSecret = added.ID, added.Secret
	case err != nil:
		return nil, err
	case record.Url != "" && record.Url != model.OfficeURL:
		return nil, fmt.Errorf("the organisation %s has a system of its own; if that is a Care Office, first move its folder to %s. "+
			"To replace it, run `carewire org set %[1]s --url '' --live-visits=false`", o.Organization, o.Dir)
	}
	if record.GetUrl() == "" || record.GetToken() == "" {
		change := &model.ChangeOrganization{Url: new(model.OfficeURL), Token: new(model.NewSecret()), User: new(""), LiveVisits: new(true)}
		if record, err = o.Orgs.Set(ctx, model.LocalOperator, o.Organization, change); err != nil {
			return nil, err
		}
	}
	client, err := model.FindClient(ctx, o.Node, p.ClientID)
	if err != nil || client.GetOrganizationId() == o.Organization && model.SecretMatches(p.ClientSecret, client.SecretHash) {
		return record, err
	}
	added, err := o.Orgs.Clients.Add(ctx, model.LocalOperator,
		&model.Client{Name: "Care Office", Grants: []string{model.GrantClientCredentials}, OrganizationId: o.Organization}, false)
	p.ClientID, p.ClientSecret = added.ID, added.Secret
	return record, err
}

// open names this node in the placement once the folder exists, so a folder that is missing then has been lost.
func (o *Office) open(ctx context.Context, p placement, record *model.Organization) error {
	carewire := courier.NewClient("http://"+o.URL.Host, p.ClientID, p.ClientSecret, nil)
	carewire.DialWith(func(ctx context.Context, _, _ string) (net.Conn, error) { return o.Node.DialTunnel(ctx, o.Node.Name()) })
	running, err := officecmd.Start(ctx, officecmd.Config{
		Edge:     edge.Config{Dir: o.Dir, Log: o.Node.Log()},
		Agency:   agencyOf(record),
		AppURL:   o.URL.String() + "/app/",
		Base:     base,
		Language: o.Language,
		Key:      officecmd.Key(o.Key),
		Carewire: carewire,
		Admit:    func(held *office.Office) error { return o.admit(held, &p, record) },
		Caller: func(r *http.Request) (netip.Addr, bool) {
			address, _ := netip.ParseAddr(r.Header.Get(callerHeader)) // a proxy may not know it
			return address, r.Header.Get(schemeHeader) == "https"
		},
	})
	if err != nil {
		return err
	}
	if err := o.place(ctx, p); err != nil {
		return errors.Join(err, running.Close(ctx))
	}
	o.running.Store(running)
	o.Node.Log().Info("Care Office is serving", "url", o.URL.String()+base+"/")
	return nil
}

// admit refuses the folder of another office, whose ids would mean other people.
func (o *Office) admit(held *office.Office, p *placement, record *model.Organization) error {
	mark, markErr := held.Mark()
	status, err := held.Status()
	owner, _, _ := strings.Cut(mark, "/")
	switch err := cmp.Or(markErr, err); {
	case err != nil:
		return err
	case mark != "" && (owner != p.Organization || cmp.Or(p.Mark, mark) != mark):
		return fmt.Errorf("%s holds the office of another organisation or installation, %s; put the right folder in its place", o.Dir, owner)
	case mark == "" && status.People > 0 && status.TimeZone != record.TimeZone:
		return fmt.Errorf("the office in %s plans in %s, and its organisation in %s; run `carewire org set %s --time-zone %[2]s`", o.Dir, status.TimeZone, record.TimeZone, record.Id)
	}
	p.Mark = cmp.Or(mark, p.Mark, p.Organization+"/"+model.NewSecret())
	return held.SetMark(p.Mark)
}
