package admin

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/http"
	"time"

	"google.golang.org/protobuf/encoding/protojson"

	"github.com/carewire/carewire/actors/privacy"
	"github.com/carewire/carewire/actors/user/account"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/endpoint"
)

// MountPrivacy adds the routes that export and erase a person.
func MountPrivacy(router *endpoint.Router, service *privacy.Service, users *account.Service) {
	h := dataRequests{service, users}
	router.Admin("GET /api/v1/admin/users/{userId}/export", h.export)
	router.Admin("GET /api/v1/admin/users/{userId}/erasure", h.previewErasure)
	router.Admin("POST /api/v1/admin/users/{userId}/erasure", h.erase)
}

type dataRequests struct {
	privacy *privacy.Service
	users   *account.Service
}

func (h dataRequests) export(w http.ResponseWriter, r *endpoint.Request) error {
	person, err := personIn(r, h.users)
	if err != nil {
		return err
	}
	dossier, err := h.privacy.Export(r.Context(), r.Caller, person)
	if err != nil {
		return err
	}
	document, err := documentOf(dossier, h.privacy.Node.Now())
	if err != nil {
		return fmt.Errorf("encode an export: %w", err)
	}
	return endpoint.JSON(w, http.StatusOK, document)
}

// documentOf writes the stored rows with the names of their own fields, so that
// a new field is exported without anyone thinking of it. Sections keep their order.
func documentOf(dossier *privacy.Dossier, now time.Time) (json.RawMessage, error) {
	account, err := protojson.Marshal(dossier.Account)
	if err != nil {
		return nil, err
	}
	var text bytes.Buffer
	fmt.Fprintf(&text, `{"exportedAt":%q,"account":%s`, now.UTC().Format(time.RFC3339), account)
	for _, section := range dossier.Sections {
		rows := make([][]byte, len(section.Rows))
		for i, row := range section.Rows {
			if rows[i], err = protojson.Marshal(row); err != nil {
				return nil, err
			}
		}
		fmt.Fprintf(&text, `,%q:[%s]`, section.Name, bytes.Join(rows, []byte(",")))
	}
	text.WriteByte('}')
	return text.Bytes(), nil
}

func (h dataRequests) previewErasure(w http.ResponseWriter, r *endpoint.Request) error {
	person, err := personIn(r, h.users)
	if err != nil {
		return err
	}
	state := api.ErasureStateNone
	if person.Erasing {
		state = api.ErasureStateRunning
	}
	return endpoint.JSON(w, http.StatusOK, api.Erasure{Account: accountOf(person), State: state})
}

func (h dataRequests) erase(w http.ResponseWriter, r *endpoint.Request) error {
	person, err := personIn(r, h.users)
	if err != nil {
		return err
	}
	done, err := h.privacy.Erase(r.Context(), r.Caller, person.Id)
	if err != nil {
		return err
	}
	if !done {
		return endpoint.JSON(w, http.StatusAccepted, api.Erasure{Account: accountOf(person), State: api.ErasureStateRunning})
	}
	return endpoint.JSON(w, http.StatusOK, api.Erasure{Account: accountOf(person), State: api.ErasureStateDone})
}
