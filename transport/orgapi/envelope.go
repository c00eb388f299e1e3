package orgapi

import (
	"cmp"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/transport/lenient"
)

// The keys under which frameworks put a list, and those under which they say how it goes on. Letter case does not count.
var (
	wrappers = strings.Fields(`data items results result content value $values records rows list d _embedded hydra:member member
		caremissions caremissionlist tasks contactpersons users careplan careplanitems invoices vitaldata`)
	pagingObjects = strings.Fields(`meta links _links page paging pagination pageinfo hydra:view view`)
	nextLinks     = strings.Fields(`next next_page_url nextpageurl nextlink @odata.nextlink __next hydra:next`)
	totals        = strings.Fields(`count totalcount total_count totalelements totalitems hydra:totalitems @odata.count
		totalrecords recordsfiltered length rowcount __count totalsize totalresults total_results`)
	pageCounts = strings.Fields(`totalpages total_pages num_pages last_page pagecount pages`)
	pageSizes  = strings.Fields(`per_page perpage pagesize page_size limit offset page current_page`)
	moreToCome = strings.Fields(`has_more hasmore hasnext hasnextpage has_next nextpagetoken next_page_token next_cursor nextcursor nextpage next_page
		continuationtoken truncated istruncated`)

	moreInHeader = regexp.MustCompile(`(?i)^x-.*(next|has-?more|continuation)`)
	saysFailure  = regexp.MustCompile(`(?i)error|fail|exception|fehler|erreur|denied|unavailable|timeout`)
	saysSuccess  = regexp.MustCompile(`(?i)^(ok|no errors?|kein fehler|)\.?$|succ[eè]s|erfolg`)
	nextInHeader = regexp.MustCompile(`(?i)<([^>]*)>[^<]*;\s*rel="?(?:[^";,]* )?next[ ";,]`)

	errNoList = fault.New(fault.Invalid, "body: must be a list")
)

// page is one reply's share of a list.
type page struct {
	items   []string // as JSON
	wrapped bool
	next    string   // a link
	more    bool     // it says that there is more, with or without a link
	total   int      // 0 if it does not say
	sums    bool     // a total by itself may be money
	beside  int      // items in other lists of the envelope
	ignored []string // the envelope's keys that are not understood
}

// readPage finds the list in a reply. An object without one is an error page, and never an empty list.
func readPage(decoder lenient.Decoder, in response, sums bool) (page, error) {
	root, err := decoder.Parse(in.body)
	if err != nil {
		return page{}, err
	}
	p := page{sums: sums}
	p.readHeaders(in)
	for root.IsObject() && !field(root, "id").Exists() || isEnvelope(root) {
		if lenient.IsNumbered(root) {
			for _, item := range root.ForEach {
				p.items = append(p.items, item.Raw)
			}
			return p, nil
		}
		p.wrapped = true
		p.readPaging(root)
		inner := unwrap(root)
		if !inner.IsArray() && !inner.IsObject() {
			return page{}, errNoList
		}
		p.noteOthers(root, inner)
		root = inner
	}
	if !root.IsArray() && !root.IsObject() && root.String() != "" {
		return page{}, errNoList
	}
	if root.IsArray() || root.IsObject() {
		p.wrapped = p.wrapped || root.IsObject()
		for _, item := range root.Array() {
			p.items = append(p.items, item.Raw)
		}
	}
	return p, nil
}

// readHeaders takes what a reply's status and headers say of further pages.
func (p *page) readHeaders(in response) {
	if link := nextInHeader.FindStringSubmatch(strings.Join(in.header.Values("Link"), ",") + ","); link != nil {
		p.next = link[1]
	}
	_, ofRange, _ := strings.Cut(in.header.Get("Content-Range"), "/")
	p.total, _ = strconv.Atoi(cmp.Or(in.header.Get("X-Total-Count"), in.header.Get("X-Pagination-Total-Count"), ofRange))
	p.more = in.status == http.StatusPartialContent && p.total == 0
	for name, values := range in.header {
		if !moreInHeader.MatchString(name) || strings.HasPrefix(name, "X-Nextjs") {
			continue
		}
		if !slices.Contains([]string{"", "false", "0", "null"}, strings.ToLower(values[0])) {
			p.more = true
		}
	}
	p.readPaging(gjson.Parse(in.header.Get("X-Pagination")))
}

// noteOthers looks at what an envelope has beside the list.
func (p *page) noteOthers(envelope, list gjson.Result) {
	known := slices.Concat(pagingObjects, nextLinks, totals, pageCounts, pageSizes, moreToCome, []string{"total", "previous"})
	for key, value := range envelope.ForEach {
		if value.Index == list.Index || !filled(value) || slices.Contains(known, strings.ToLower(key.Str)) {
			continue
		}
		p.ignored = append(p.ignored, key.Str)
		if field(value.Get("0"), "userid", "user_id").Exists() {
			p.beside += len(value.Array())
		}
	}
}

// isEnvelope is true of JSON-RPC, whose id is not an item's.
func isEnvelope(object gjson.Result) bool { return field(object, "jsonrpc").Exists() }

// unwrap returns the one value that an object wraps, or nothing if there are several or it reports an error.
func unwrap(object gjson.Result) (inner gjson.Result) {
	if reportsFailure(object) {
		return gjson.Result{}
	}
	for key, value := range object.ForEach {
		if slices.Contains(wrappers, strings.ReplaceAll(strings.ToLower(key.Str), "care_", "care")) && (value.IsArray() || value.IsObject()) {
			if inner.Exists() {
				return gjson.Result{}
			}
			inner = value
		}
	}
	return inner
}

// reportsFailure knows the ways in which an envelope says so under the status 200.
func reportsFailure(envelope gjson.Result) bool {
	for key, value := range envelope.ForEach {
		name, word := strings.ReplaceAll(strings.ToLower(key.Str), "_", ""), strings.ToLower(value.String())
		switch name {
		case "error", "errors", "haserror", "iserror", "errormessage", "errorcode", "exception":
			if value.Type != gjson.Null && filled(value) {
				return true
			}
		case "success", "succeeded", "issuccess", "ok":
			if word == "false" || word == "0" {
				return true
			}
		case "message", "msg":
			code := field(envelope, "code", "errcode").Int() // 0 and 1 each mean success somewhere
			if !saysSuccess.MatchString(word) && (saysFailure.MatchString(word) || code != 0 && code/100 != 2) {
				return true
			}
		case "status", "code", "statuscode":
			if slices.Contains([]string{"false", "error", "fail", "failed", "failure"}, word) {
				return true
			}
			if code := value.Int(); code < 0 || code >= 400 && code < 600 {
				return true
			}
		}
	}
	return false
}

// unwrapItem returns the one item in a reply. What it does not know stays, for the decoder to report.
// What it takes out is UTF-8, which it tells the decoder.
func unwrapItem(decoder *lenient.Decoder, body []byte) (item []byte, wrapped bool) {
	root, _ := decoder.Parse(body)
	if inner := unwrap(root); inner.IsObject() && (!field(root, "id").Exists() || isEnvelope(root)) {
		decoder.Charset = ""
		return []byte(inner.Raw), true
	}
	return body, false
}

func (p *page) readPaging(envelope gjson.Result) {
	places := []gjson.Result{envelope}
	for _, key := range pagingObjects {
		places = append(places, field(envelope, key), field(field(envelope, key), "pagination"))
	}
	for _, place := range places {
		next := field(place, nextLinks...)
		if next.IsObject() {
			next = field(next, "href")
		}
		number, pages := field(place, "number"), field(place, pageCounts...)
		goesOn := field(place, "last", "done").Type == gjson.False
		current := field(place, "page", "current_page", "currentpage", "pagenumber", "pagenum")
		switch {
		case strings.ContainsAny(next.Str, "?/"):
			p.next = next.Str
		case p.next == "" && number.Exists() && (number.Int()+1 < pages.Int() || goesOn): // Spring counts from 0, and gives no link
			p.next = "?page=" + strconv.FormatInt(number.Int()+1, 10)
		}
		beforeLast := current.Int() > 0 && current.Int() < pages.Int()
		p.more = p.more || goesOn || beforeLast || filled(next) || filled(field(place, moreToCome...))
		p.total = max(p.total, int(field(place, totals...).Int()))
		if !p.sums || field(place, pageSizes...).Exists() {
			p.total = max(p.total, int(field(place, "total").Int()))
		}
	}
}

// field returns the first of an object's keys that is among names and not null.
func field(object gjson.Result, names ...string) gjson.Result {
	if object.IsObject() {
		for key, value := range object.ForEach {
			if value.Type != gjson.Null && slices.Contains(names, strings.ToLower(strings.TrimSpace(key.Str))) {
				return value
			}
		}
	}
	return gjson.Result{}
}

func filled(value gjson.Result) bool {
	return !slices.Contains([]string{"", `""`, "false", "0", "[]", "{}"}, strings.Join(strings.Fields(value.Raw), ""))
}
