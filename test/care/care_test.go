// Package care_test holds the App API, rights and tasks against the real binary
// and a stand-in for an organisation's planning system.
package care_test

import (
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

const day = 24 * time.Hour

// TestCare runs on one node. Each behaviour has an organisation of its own.
func TestCare(t *testing.T) {
	t.Parallel()
	node := harness.Start(t, "--max-person-rate", "10000", "--max-file-bytes", "1000")
	behaviours := map[string]func(*testing.T, *agency){
		"each route admits only the person and entitled helpers":              accessMatrix,
		"rights are replaced, listed and withdrawn":                           rightsLifecycle,
		"a client changes a grant without ending it":                          changingRights,
		"a grant waits for its helper and survives a merge":                   grantsSurviveMerges,
		"notifications and retractions reach helpers":                         forwarding,
		"an invitation grants nothing before it is approved":                  invitations,
		"two relatives cancelling at once make one task":                      cancelling,
		"every type of task is checked and arrives once":                      taskTypes,
		"a refusal reaches the person":                                        refusals,
		"a reminder comes only for a visit that stands":                       reminders,
		"a calendar feed works until it is revoked":                           calendarFeed,
		"the broker merges the organisation's and admin's word":               brokerDetails,
		"JSON of other back ends reads as clean JSON does":                    variants,
		"one bad item hides no other and is counted":                          badItems,
		"webhook calls stay at their host and within their limit":             webhookManners,
		"damaged replies never pass for the true list":                        damagedReplies,
		"a 404 counts only if the system itself is there":                     proxyInTheWay,
		"a stub that says 204 or null empties no list":                        stubInTheWay,
		"impossible times and repeated ids do not pass in silence":            impossibleVisits,
		"an id that two organisations use is not guessed at":                  sharedVisitID,
		"a second post that finds the first is no refusal":                    postedAlready,
		"a copy of some of the days is served, and says so":                   partOfTheDays,
		"a changed name is taken over, but not a wholly new one":              newNames,
		"a request may be compressed, within its limit":                       compressedRequests,
		"org check names what deviates":                                       orgCheck,
		"a right to change visits shows nobody else's words":                  othersWords,
		"no task names another client's visit":                                foreignVisit,
		"a picture that is no image is not passed on":                         onlyImages,
		"a visit goes from the carer's phone to the family and the office":    aLiveVisit,
		"a round shows only a carer's own visits, and clients only near them": roundsAreOwn,
		"a round and its events outlast an outage and a change of carer":      roundOnABadDay,
		"nobody comes, and then somebody does":                                nobodyComes,
		"opting in watches those who are there already, and not before":       optingIn,
		"an organisation's own events are shown, and not sent back":           ownEvents,
		"an urgent notification that nobody reads becomes a task":             escalation,
		"a request is withdrawn, and an absence ended":                        changesOfMind,
		"lists of two organisations are merged":                               twoOrganizations,
	}
	var running sync.WaitGroup
	for name, behaviour := range behaviours {
		// They wait more than they compute, so they are not held to -parallel.
		running.Go(func() { t.Run(name, func(t *testing.T) { behaviour(t, newAgency(t, node)) }) })
	}
	running.Wait()
}

// agency is an organisation with its system, and its client Erika, whom it knows as c-1.
type agency struct {
	*system
	node  *harness.Node
	org   harness.Organization
	erika harness.Person
}

var agencies atomic.Int64

func newAgency(t *testing.T, node *harness.Node) *agency {
	a := emptyAgency(t, node)
	a.erika = a.add("c-1", api.UserTypeClient)
	return a
}

func emptyAgency(t *testing.T, node *harness.Node) *agency {
	a := &agency{system: startSystem(t), node: node}
	id := fmt.Sprint("agency", agencies.Add(1))
	a.org = node.AddOrganizationWith(api.NewOrganization{ID: id, Name: "Sample Care", URL: a.URL, Token: systemToken})
	a.org.Client = a.org.In(t)
	a.org.SetDeadline(20 * time.Second)
	return a
}

func (a *agency) add(userID string, userType api.UserType) harness.Person {
	p := a.org.AddPerson(userID, userType)
	p.Client = p.In(a.t)
	return p
}

func grant(helper string, rights ...string) api.UserRightUpdate {
	return api.UserRightUpdate{HelperUserID: helper, Rights: api.Each(rights, func(id string) api.RightUpdate { return api.RightUpdate{ID: id} })}
}

// allow replaces Erika's grants.
func (a *agency) allow(grants ...api.UserRightUpdate) {
	a.t.Helper()
	a.org.Do(http.MethodPut, "/care/users/c-1/rights", append([]api.UserRightUpdate{}, grants...)).Expect(http.StatusOK)
}

// of returns a path under a person in the App API.
func of(p harness.Person, rest string) string { return "/api/v1/users/" + p.ID + "/" + rest }

func visitPath(p harness.Person, id string) string { return of(p, "caremissions/"+url.PathEscape(id)) }

func inbox(p harness.Person) []api.InboxNotification {
	return harness.Get[[]api.InboxNotification](p, of(p, "notifications"))
}

// awaitNotification waits for a notification with text in its subject.
func awaitNotification(t *testing.T, p harness.Person, text string) (found api.InboxNotification) {
	t.Helper()
	harness.Eventually(t, func() error {
		all := inbox(p)
		i := slices.IndexFunc(all, func(n api.InboxNotification) bool { return strings.Contains(n.Subject, text) })
		if i < 0 {
			return fmt.Errorf("no %q in %+v", text, all)
		}
		found = all[i]
		return nil
	})
	return found
}

// deliver posts a task, and returns it once the organisation has it.
func deliver(t *testing.T, by harness.Client, about harness.Person, request any) api.TrackedTask {
	t.Helper()
	reply := by.Post(of(about, "tasks"), request)
	if reply.Status != http.StatusAccepted {
		reply.Expect(http.StatusCreated)
	}
	var task api.TrackedTask
	reply.Into(&task)
	return awaitDelivery(t, about, task.RequestID, api.TaskDeliveryDelivered)
}

func awaitDelivery(t *testing.T, p harness.Person, requestID string, want api.TaskDelivery) (found api.TrackedTask) {
	t.Helper()
	harness.Eventually(t, func() error {
		all := harness.Get[[]api.TrackedTask](p, of(p, "tasks"))
		i := slices.IndexFunc(all, func(task api.TrackedTask) bool { return task.RequestID == requestID && task.Delivery == want })
		if i < 0 {
			return fmt.Errorf("%s is not %s in %+v", requestID, want, all)
		}
		found = all[i]
		return nil
	})
	return found
}

func cancel(id string) object { return object{"type": "cancelCareMission", "careMissionId": id} }

func equal[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Fatalf("%s: got %v, want %v", what, got, want)
	}
}

func contains(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Fatalf("%q is not in:\n%s", part, text)
		}
	}
}
