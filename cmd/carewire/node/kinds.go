package node

import (
	"cmp"
	"context"
	"net/url"
	"slices"

	"github.com/carewire/carewire/actors/auth/app"
	"github.com/carewire/carewire/actors/auth/mail"
	"github.com/carewire/carewire/actors/auth/passkey"
	"github.com/carewire/carewire/actors/auth/throttle"
	"github.com/carewire/carewire/actors/call"
	"github.com/carewire/carewire/actors/call/device"
	"github.com/carewire/carewire/actors/call/presence"
	"github.com/carewire/carewire/actors/call/screenshot"
	"github.com/carewire/carewire/actors/installation"
	"github.com/carewire/carewire/actors/mission"
	"github.com/carewire/carewire/actors/mission/records"
	"github.com/carewire/carewire/actors/mission/task"
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/org"
	"github.com/carewire/carewire/actors/org/departure"
	"github.com/carewire/carewire/actors/privacy"
	"github.com/carewire/carewire/actors/privacy/audit"
	"github.com/carewire/carewire/actors/privacy/usage"
	"github.com/carewire/carewire/actors/user"
	"github.com/carewire/carewire/actors/user/sequence"
	"github.com/carewire/carewire/actors/user/webpush"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/cmd/carewire/hosted"
	"github.com/carewire/carewire/transport/limesurvey"
	"github.com/carewire/carewire/transport/matomo"
	"github.com/carewire/carewire/transport/media"
	"github.com/carewire/carewire/transport/orgapi"
	"github.com/carewire/carewire/transport/pushservice"
)

// kinds declares the node's actors. It runs before the cluster starts.
func (n *Node) kinds() (_ []*cluster.Kind, err error) {
	cfg := n.cfg
	n.office = &hosted.Office{Config: cfg.Office}
	n.hooks = &orgapi.Client{Limits: cfg.Limits, DialOffice: n.office.Dial}
	n.OnClose(func(context.Context) error {
		n.hooks.Close()
		return nil
	})
	n.devices = device.NewDirectory(cfg.Limits)
	n.research = researchSettings(cfg, n.Edge.URL())
	if n.network, err = mediaNetwork(cfg); err != nil {
		return nil, err
	}
	if n.bridge, err = n.startBridge(); err != nil {
		return nil, err
	}
	if n.pusher, err = n.newPusher(); err != nil {
		return nil, err
	}
	if n.smtp, err = cfg.SignIn.mailClient(); err != nil {
		return nil, err
	}

	return slices.Concat([]*cluster.Kind{
		sequence.Kind(),
		org.Kind(),
		app.Kind(),
		user.Kind(cfg.Limits),
		throttle.Kind(),
		passkey.Kind(),
		mail.Kind(n.mailSettings()),
		records.Kind(n.hooks),
		mission.Kind(n.hooks, cfg.ReminderLead),
		task.Kind(n.hooks),
		call.Kind(call.Settings{
			Devices: n.devices,
			Bridge:  n.bridge,
			FindVisit: func(ctx context.Context, carer model.Caller, organizationID, id string) (*model.CallVisit, error) {
				return n.care().FindVisit(ctx, carer, organizationID, id)
			},
			QueueWait:        cfg.Calls.QueueWait,
			AllowUnencrypted: cfg.Media.AllowUnencrypted,
			RingTimeout:      cfg.Calls.RingTimeout,
			ReconnectWait:    cfg.Calls.ReconnectWait,
			Retention:        cfg.Calls.Retention,
		}),
		presence.Kind(n.devices),
		screenshot.Kind(cfg.Screenshots),
	}, webpush.Kinds(n.pusher), []*cluster.Kind{
		usage.Kind(n.research),
		audit.Kind(cfg.AuditRetention),
		privacy.Kind(),
		departure.Kind(),
		installation.Kind(),
	}), nil
}

func (n *Node) care() *records.Service {
	return &records.Service{Node: n.Cluster, Hooks: n.hooks, Limits: n.cfg.Limits}
}

func (n *Node) newPusher() (*pushservice.Client, error) {
	host, err := media.HostAddresses()
	if err != nil {
		return nil, err
	}
	proxy, err := n.cfg.WebPush.proxy()
	if err != nil {
		return nil, err
	}
	contact := n.pushContact()
	if obstacle := pushservice.ContactObstacle(contact); obstacle != "" {
		n.cfg.Log.Warn("iPhones and Safari will get no Web Push", "reason", obstacle, "remedy", pushservice.ContactRemedy)
	}
	return pushservice.New(pushservice.Config{
		Contact: contact,
		Guard:   media.Guard{Allowed: n.cfg.WebPush.Allowed, Host: host},
		Proxy:   proxy,
	}), nil
}

func (n *Node) pushContact() string {
	return cmp.Or(n.cfg.WebPush.Contact, "https://"+n.Edge.URL().Host)
}

func researchSettings(cfg Config, pages *url.URL) usage.Settings {
	settings := usage.Settings{BatchTime: cfg.Usage.BatchTime, SurveyPeriod: cfg.Surveys.Period}
	if u := cfg.Usage; u.URL != "" {
		settings.Tracker = matomo.New(matomo.Config{URL: u.URL, Sites: u.Sites, Token: u.Token, Pages: pages, Log: cfg.Log})
	}
	if s := cfg.Surveys; s.URL != "" {
		settings.Surveys = limesurvey.New(limesurvey.Config{URL: s.URL, Surveys: s.IDs, Username: s.Username, Password: s.Password})
	}
	return settings
}
