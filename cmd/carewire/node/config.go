package node

import (
	"cmp"
	"io"
	"log/slog"
	"net/netip"
	"time"

	"github.com/carewire/carewire/actors/call/screenshot"
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/privacy/audit"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/cmd/carewire/hosted"
	"github.com/carewire/carewire/transport/acme"
	"github.com/carewire/carewire/transport/edge"
	"github.com/carewire/carewire/transport/media/relay"
)

// Off in place of an address leaves a listener out. So does an empty address.
const Off = "off"

// withEmptyOff keeps an empty address from the system, which takes it for any port on every interface.
func (c Config) withEmptyOff() Config {
	for _, address := range []*string{&c.Cluster.Listen, &c.MetricsListen, &c.Calls.SIPListen, &c.TURN.Listen, &c.TURN.TLSListen} {
		*address = cmp.Or(*address, Off)
	}
	return c
}

// Config says how a node runs. Begin with [DefaultConfig].
type Config struct {
	Dir string // holds everything that the node stores
	Log *slog.Logger
	// Out is told the address at which to make the first administrator. It may be nil.
	Out io.Writer
	// Demo keeps media on loopback, and marks backups as sample data.
	Demo bool

	// The node fills in Dir and Log of these two, and the cluster's Kinds and Observe.
	Edge    edge.Config
	Cluster cluster.Config

	Limits         model.Limits
	PingInterval   time.Duration // how long a socket may be silent
	SocketRate     int           // notification sockets opened a second
	ReminderLead   time.Duration // how long before a visit its client is reminded; 0 for never
	AuditRetention time.Duration
	PagesDir       string // empty for the binary's own pages
	MetricsListen  string
	ShutdownDelay  time.Duration // how long it goes on serving once it has said that it is not ready

	SignIn      SignIn
	Calls       Calls
	Media       Media
	TURN        TURN
	Screenshots screenshot.Quota
	WebPush     WebPush
	Usage       Usage
	Surveys     Surveys
	Backups     Backups
	ACME        acme.Config
	Office      hosted.Config
}

// Calls is the signalling of Remote Care Assist.
type Calls struct {
	SIPListen        string // for SIP over TLS
	SIPPublicAddress string // what phones are told, if that is not where it listens
	RingTimeout      time.Duration
	QueueWait        time.Duration
	ReconnectWait    time.Duration // for a device that has lost its connection
	Retention        time.Duration // of call records
}

// Media is the bridge, and the network that it shares with the TURN server.
type Media struct {
	Address             netip.Addr // under which devices reach the node; zero for one of this machine's
	FirstPort, LastPort uint16
	Allowed             []netip.Prefix // private networks to which media may be sent
	AllowUnencrypted    bool
	MaxBridgedCalls     int
}

// TURN is the STUN and TURN server.
type TURN struct {
	Listen, TLSListen  string
	TLSHost            string // empty for the host of the public URL
	CredentialLifetime time.Duration
	MaxAllocations     int // of one person
	Outside            relay.Outside
}

func (t TURN) isOff() bool { return t.Listen == Off && t.TLSListen == Off }

// WebPush reaches apps that are closed.
type WebPush struct {
	Allowed []netip.Prefix // networks to which pushes may go although they are not public
	Contact string         // the operator's URL; empty for the public one
	Proxy   string         // the URL of an HTTP proxy; empty for none
}

// Usage is what Matomo records. Without a URL nothing is.
type Usage struct {
	URL, Token string
	Sites      map[string]int // by application
	BatchTime  time.Duration
}

// Surveys are what LimeSurvey asks. Without a URL none is offered.
type Surveys struct {
	URL, Username, Password string
	IDs                     map[string]int // by occasion
	Period                  time.Duration  // the least time between two offers to one person
}

// Backups are those on a schedule. Without a Dir there are none.
type Backups struct {
	Dir      string
	Interval time.Duration
	Keep     int
}

// DefaultConfig is what `carewire serve --data dir` runs with, but for the
// format of its log.
func DefaultConfig(dir string) Config {
	const day = 24 * time.Hour
	return Config{
		Dir:  dir,
		Log:  slog.Default(),
		Edge: edge.Config{HTTPS: []string{":8443"}},
		Cluster: cluster.Config{
			Listen:          "127.0.0.1:7946",
			MinFreeBytes:    256 << 20,
			FailoverTimeout: cluster.DefaultFailoverTimeout,
			ScrubDelay:      cluster.DefaultScrubDelay,
			IdleAfter:       cluster.DefaultIdleAfter,
			MailboxLimit:    cluster.DefaultMailboxLimit,
			QueueLimit:      cluster.DefaultQueueLimit,
		},
		Limits:         model.DefaultLimits(),
		PingInterval:   25 * time.Second,
		SocketRate:     2000,
		ReminderLead:   time.Hour,
		AuditRetention: audit.DefaultRetention,
		MetricsListen:  Off,

		Calls: Calls{
			SIPListen:     ":5061",
			RingTimeout:   45 * time.Second,
			QueueWait:     5 * time.Minute,
			ReconnectWait: 30 * time.Second,
			Retention:     90 * day,
		},
		Media:       Media{FirstPort: 61000, LastPort: 65535, MaxBridgedCalls: 500},
		TURN:        TURN{Listen: ":3478", TLSListen: Off, CredentialLifetime: 8 * time.Hour, MaxAllocations: 48},
		Screenshots: screenshot.Quota{Count: 200, Bytes: 200 << 20},
		Usage:       Usage{BatchTime: time.Minute},
		Surveys:     Surveys{Period: 30 * day},
		Backups:     Backups{Interval: day, Keep: 7},
	}
}

// limit is one of the numbers in [model.Limits], with the name that operators know it by.
type limit struct {
	flag, usage string
	value       *int
}

func limitsOf(l *model.Limits) []limit {
	return []limit{
		{"max-request-bytes", "a JSON request", &l.RequestBytes},
		{"max-nesting", "the nesting of JSON", &l.Nesting},
		{"max-notification-bytes", "a notification", &l.NotificationBytes},
		{"max-frame-bytes", "a frame from a notifications socket", &l.FrameBytes},
		{"max-screenshot-bytes", "a screenshot", &l.ScreenshotBytes},
		{"max-screenshot-pixels", "a screenshot's width times its height", &l.ScreenshotPixels},
		{"max-file-bytes", "a file from an organisation", &l.FileBytes},
		{"max-datastore-keys", "keys in a person's datastore", &l.DatastoreKeys},
		{"max-datastore-value-bytes", "a value in the datastore", &l.DatastoreValue},
		{"max-sip-message-bytes", "a SIP message", &l.SIPMessageBytes},
		{"max-date-range-days", "a range of dates", &l.DateRangeDays},
		{"max-sockets-per-person", "a person's sockets on one node", &l.SocketsPerPerson},
		{"max-person-rate", "a person's requests a second on one node", &l.PersonRate},
		{"max-organization-rate", "an organisation's requests a second on one node", &l.OrganizationRate},
	}
}
