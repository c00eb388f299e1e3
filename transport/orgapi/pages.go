package orgapi

import (
	"context"
	"fmt"
	"net/url"
	"strings"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/internal/fault"
)

const maxPages = 50

// collect makes one plain list of a reply and its further pages. Together they
// get one more deadline, and the size of one reply. What is left then is counted.
func (c *Client) collect(ctx context.Context, s *system, topic string, out request, in response, r *reading) error {
	ctx, cancel := context.WithTimeout(ctx, s.settings.Deadline())
	defer cancel()
	sums := topic == model.TopicInvoices
	current, err := readPage(r.decoder, in, sums)
	if err != nil {
		return err
	}
	if current.wrapped {
		r.note("the reply is not a plain list")
	}
	for _, key := range current.ignored {
		r.note("%.60q: is beside the list, and is not read; check that it holds no items and no error", key)
	}
	first, visited := out.url, map[string]bool{out.url: true}
	items, total, beside := current.items, current.total, current.beside
	reason := "the system has further pages, and gives no link to them"
	for current.next != "" {
		r.note("the list comes in pages, which are followed")
		out.url, out.maxBytes = nextURL(first, current.next), out.maxBytes-len(in.body)
		current.more = true // stays if the next page is not read
		if visited[out.url] || len(visited) == maxPages {
			reason = fmt.Sprintf("the list's pages go round in a circle, or are more than %d", maxPages)
			break
		}
		visited[out.url] = true
		var next page
		if in, _, err = s.fetch(ctx, topic, out); err == nil {
			err = in.problem(topic)
		}
		if err == nil {
			next, err = readPage(c.decoder(s.settings, in), in, sums)
		}
		if err != nil {
			reason = "a further page was not read: " + fault.From(err).Description
			break
		}
		current, items = next, appendNew(items, next.items)
		beside += next.beside
	}
	if beside > 0 {
		r.Skip(beside, "the reply has items in a second list")
	}
	if missing := total - len(items); missing > 0 || current.more {
		r.Skip(max(missing, 1), reason)
	}
	r.body, r.decoder.Charset = []byte("["+strings.Join(items, ",")+"]"), ""
	return nil
}

// appendNew leaves out what an earlier page had, as happens when the list shifts meanwhile.
func appendNew(items, more []string) []string {
	has := make(map[string]bool, len(items))
	for _, item := range items {
		has[item] = true
	}
	for _, item := range more {
		if !has[item] {
			items = append(items, item)
		}
	}
	return items
}

// nextURL takes from a link only its query, and its path if that goes on from
// the first page's. So the token goes nowhere else, and a system behind a proxy
// may name itself wrongly. Some links forget the question, which is put back.
func nextURL(first, link string) string {
	address, _ := url.Parse(first) // it has been called
	target, err := address.Parse(link)
	if err != nil {
		return first
	}
	if sameOrigin(address, target) && strings.HasPrefix(target.EscapedPath(), address.EscapedPath()+"/") && !climbs(target.Path) {
		address.Path, address.RawPath = target.Path, target.RawPath
	}
	query := target.Query()
	for name, values := range address.Query() {
		query[name] = values
	}
	address.RawQuery = query.Encode()
	return address.String()
}
