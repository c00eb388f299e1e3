package task

import (
	"slices"
	"strings"
	"time"

	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/carewire/carewire/actors/model"
)

// clockSkew is how far behind an organisation's clock may be.
const clockSkew = 5 * time.Minute

// Match returns the one of an organisation's tasks that is the record's, or nil.
// A system may give a task an id and a creation date of its own, so until that
// id is known the task is recognised by what it asks for. all are the person's
// records, whose tasks are not taken for this one.
func Match(record *model.TaskRecord, theirs []*model.Task, all []*model.TaskRecord) *model.Task {
	ours := record.Request
	id := Shown(record).Id
	if i := slices.IndexFunc(theirs, func(t *model.Task) bool { return t.Id == id }); i >= 0 {
		return theirs[i]
	}
	if record.Remote != nil {
		return nil
	}
	var best *model.Task
	distance := func(t *model.Task) time.Duration { return t.CreationDate.AsTime().Sub(created(record)).Abs() }
	for _, candidate := range theirs {
		taken := slices.ContainsFunc(all, func(other *model.TaskRecord) bool {
			return other.Request.Id == candidate.Id || other.Remote.GetId() == candidate.Id
		})
		if !taken && alike(ours, candidate) && (best == nil || distance(candidate) < distance(best)) {
			best = candidate
		}
	}
	return best
}

// alike allows for a system that leaves fields out, cuts or adds to a text, or keeps only dates.
func alike(ours, theirs *model.Task) bool {
	sameText := func(a, b string) bool { return b == "" || a == b }
	ourWords, theirWords := words(ours.Description), words(theirs.Description)
	if ours.Type != theirs.Type || ours.CareMissionId != theirs.CareMissionId || !sameText(ours.RequestingUserId, theirs.RequestingUserId) ||
		!sameDay(ours.From, theirs.From) || !sameDay(ours.To, theirs.To) {
		return false
	}
	age := ours.CreationDate.AsTime().Sub(theirs.CreationDate.AsTime())
	if age <= clockSkew {
		return strings.Contains(theirWords, ourWords) || strings.HasPrefix(ourWords, theirWords)
	}
	// It looks older than ours, as it does in a system that keeps only the date,
	// or is wrong about its zone.
	return age < 26*time.Hour && theirs.Status != model.TaskCompleted && ourWords == theirWords
}

func words(text string) string { return strings.Join(strings.Fields(text), " ") }

func sameDay(ours, theirs *timestamppb.Timestamp) bool {
	return theirs == nil || ours.AsTime().Sub(theirs.AsTime()).Abs() < 24*time.Hour
}
