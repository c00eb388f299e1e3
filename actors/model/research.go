package model

// UsageKind is the kind of the actor of a person's part in usage recording and surveys.
const UsageKind = "research"

// ResearchChoicesKey is the key of a person's [ResearchChoices].
func ResearchChoicesKey(personID uint64) string { return UserActor(personID).Key("research") }

// WaitingUsageKey is the key of a person's [WaitingUsage].
func WaitingUsageKey(personID uint64) string { return UserActor(personID).Key("usage") }

// What a person has said to usage recording.
const (
	ConsentUnasked = "unasked"
	ConsentYes     = "yes"
	ConsentNo      = "no"
)

// ServerApplication is the application of the usage events that the server notes itself.
const ServerApplication = "server"

// Applications lists what usage is recorded for.
var Applications = []string{"app", "cxc", "rs", ServerApplication}

// The occasions after which a survey is offered.
const (
	OccasionCall    = "call"
	OccasionRequest = "request"
)

// Repeatable implements [cluster.Repeatable].
func (*ChangeResearchChoices) Repeatable() {}
