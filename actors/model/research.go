package model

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
