package orgapi

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"regexp"
	"strings"
	"time"

	"github.com/tidwall/gjson"
	"google.golang.org/protobuf/proto"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/actors/org"
	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/convert"
	"github.com/carewire/carewire/transport/lenient"
)

const (
	maxTaskReplyBytes = 256 << 10
	maxReasonRunes    = 300
)

var (
	saysExists = regexp.MustCompile(`(?i)already (exists|been taken)|duplicate|unique|existiert bereits|existe déjà`)
	saysID     = regexp.MustCompile(`(?i)\bid\b|primary|_pkey`)
	// Django answers 403 to a request without credentials.
	saysCredentials = regexp.MustCompile(`(?i)credentials|authenticat|\btoken\b|api.?key`)
)

// CreateTask implements [org.Webhooks].
func (c *Client) CreateTask(ctx context.Context, o *model.Organization, task *model.Task) (_ *model.Task, err error) {
	defer c.measure(o.Id, time.Now(), &err)
	body, err := json.Marshal(convert.TaskToAPI(task))
	if err != nil {
		return nil, fmt.Errorf("encode a task: %w", err)
	}
	in, err := c.system(o).call(ctx, request{method: http.MethodPost, url: o.Url + "/tasks", body: body, maxBytes: maxTaskReplyBytes})
	switch {
	case err != nil:
		return nil, err
	case in.ok():
		return storedTask(c.decoder(o, in), in, task)
	case refuses(in.status):
		refusal := fault.New(fault.Conflict, "%s", reason(c.decoder(o, in), in))
		switch words := refusal.Description; {
		case saysExists.MatchString(words) && (saysID.MatchString(words) || strings.Contains(words, task.Id)):
			return nil, refusal.Named(org.ErrDuplicate.Name)
		case in.status == http.StatusForbidden && saysCredentials.MatchString(words):
			return nil, errToken
		}
		if text := bytes.TrimSpace(in.body); in.status == http.StatusNotFound || len(text) == 0 || text[0] == '<' {
			refusal = refusal.Named(in.doubt())
		}
		return nil, refusal
	}
	return nil, in.unexpected()
}

func storedTask(decoder lenient.Decoder, in response, posted *model.Task) (*model.Task, error) {
	if root, _ := decoder.Parse(in.body); reportsFailure(root) && !field(root, "userid", "user_id").Exists() {
		if field(root, "status", "code", "statuscode").Int() >= http.StatusInternalServerError {
			return nil, unavailable("answered %d with an error of its own", in.status)
		}
		return nil, fault.New(fault.Conflict, "%s", reason(decoder, in))
	}
	in.body, _ = unwrapItem(&decoder, in.body)
	var whole api.Task
	if decoder.Decode(in.body, &whole) == nil && whole.UserID == posted.UserId {
		if whole.ID == "0" { // a model that is sent back before it is saved
			return nil, nil
		}
		return convert.TaskToModel(whole), nil
	}
	var part struct {
		ID     string `json:"id"`
		UserID string `json:"userId,omitempty"`
	}
	if decoder.Decode(in.body, &part) == nil && part.ID != "0" && cmp.Or(part.UserID, posted.UserId) == posted.UserId {
		stored := proto.CloneOf(posted)
		stored.Id = part.ID
		return stored, nil
	}
	if in.status == http.StatusOK {
		// As likely as not a maintenance or sign-in page.
		return nil, unavailable("answered 200 without the task")
	}
	return nil, nil
}

// refuses reports a status that is about what was posted, and not about the moment or the token.
func refuses(status int) bool {
	switch status {
	case http.StatusUnauthorized, http.StatusProxyAuthRequired, http.StatusRequestTimeout, http.StatusTooEarly, http.StatusTooManyRequests:
		return false
	}
	return status/100 == 4
}

// reason finds the words of a refusal.
func reason(decoder lenient.Decoder, in response) string {
	var text string
	if root, err := decoder.Parse(in.body); err == nil && root.Type == gjson.JSON {
		text = wordsIn(root)
	} else if plain, err := lenient.Text(in.body, decoder.Charset); err == nil && strings.HasPrefix(in.contentType, "text/plain") {
		text = string(plain)
	}
	words := []rune(strings.Join(strings.Fields(text), " "))
	if len(words) == 0 && in.ok() {
		return "no reason was given"
	}
	return cmp.Or(string(words[:min(len(words), maxReasonRunes)]), fmt.Sprintf("%d %s", in.status, http.StatusText(in.status)))
}

// wordsIn looks where back ends put them, and then at lists of texts under the
// names of fields, as Django, Rails and ASP.NET write what they find wrong.
func wordsIn(refusal gjson.Result) string {
	if refusal.IsArray() {
		return wordsIn(refusal.Get("0"))
	} else if !refusal.IsObject() {
		return refusal.Str
	}
	if complaints := field(refusal, "errors"); filled(complaints) {
		if words := wordsIn(complaints); words != "" {
			return words // the message beside them only says that there are some
		}
	}
	for _, key := range []string{"error_description", "detail", "message", "msg", "errormessage", "title", "error"} {
		if value := field(refusal, key); value.Str != "" {
			return value.Str
		} else if value.IsObject() {
			return wordsIn(value)
		}
	}
	var complaints []string
	for name, value := range refusal.ForEach {
		if complaint := value.Get("0").Str; complaint != "" {
			complaints = append(complaints, name.Str+": "+complaint)
		}
	}
	return strings.Join(complaints, " ")
}
