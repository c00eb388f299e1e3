package doctor

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"net/netip"
	"time"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/org"
	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/orgapi"
)

// Organizations asks each organisation's system for a person who does not
// exist, and looks at how its webhooks have fared lately.
func Organizations(service *org.Service, transport func(*model.Organization) http.RoundTripper) Check {
	return func(ctx context.Context) []api.Diagnosis {
		all, err := service.List(ctx)
		if err != nil {
			return topic("organisations").fail("restore quorum first", "they cannot be listed: %v", err)
		}
		return together(all, func(o *model.Organization) []api.Diagnosis {
			_, health, _ := service.Show(ctx, o.Id) // the probe says enough without it
			return examine(ctx, o, health, transport(o))
		})
	}
}

// Office checks the Care Office that one of the nodes runs, if one does.
func Office(status func(context.Context) (api.HostedOffice, error)) Check {
	const office = topic("office")
	return func(ctx context.Context) []api.Diagnosis {
		switch found, err := status(ctx); {
		case fault.Has(err, fault.NotFound):
			return nil
		case err != nil:
			return office.fail("see to it soon; meanwhile clients see no changes, and backups may fail", "%v", err)
		case len(found.Coordinators) == 0:
			return office.warn("add one on the checklist in /admin/", "it runs on %s, and has no coordinator", found.Node)
		default:
			return office.ok("it runs on %s", found.Node)
		}
	}
}

func examine(ctx context.Context, o *model.Organization, health *model.WebhookHealth, transport http.RoundTripper) []api.Diagnosis {
	it := topic("organisation " + o.Id)
	set := "`carewire org set " + o.Id // each use adds a flag and closes the quote
	if o.Url == "" {
		return it.warn("set one with "+set+" --url URL`", "it has no webhook address, so its clients see no visits")
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, o.Url+"/users/carewire-doctor", nil)
	if err != nil {
		return it.fail("correct it with "+set+" --url URL`", "its address cannot be used")
	}
	orgapi.Authorize(request, o)
	request.Close = true
	response, err := transport.RoundTrip(request) // which follows no redirect
	if err != nil && o.Url == model.OfficeURL {
		return it.fail("see what is said of the office", "its Care Office cannot be reached")
	}
	if err != nil {
		return it.fail("ask its vendor, or correct the address with "+set+" --url URL`", "its system cannot be reached: %v", cmp.Or(errors.Unwrap(err), err))
	}
	_ = response.Body.Close()

	details := "run `carewire org check " + o.Id + " --user USERID`"
	host, _ := netip.ParseAddr(request.URL.Hostname())
	switch failed := health.GetFailedCalls(); {
	case response.StatusCode == http.StatusUnauthorized || response.StatusCode == http.StatusForbidden:
		return it.fail("set the right one with "+set+" --org-token TOKEN`", "its system refuses Carewire's token")
	case response.StatusCode >= http.StatusInternalServerError:
		return it.fail(details, "its system answers %d", response.StatusCode)
	case request.URL.Scheme == "http" && !host.IsLoopback() && request.URL.Hostname() != "localhost" && o.Url != model.OfficeURL:
		return it.warn("use an https address", "care data travels from its system in the clear")
	case failed != nil && time.Since(failed.At.AsTime()) < time.Hour:
		return it.warn(details, "its system answers, but a call failed within the last hour: %s", failed.Last)
	}
	return it.ok("its system answers")
}
