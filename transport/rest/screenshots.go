package rest

import (
	"bytes"
	"context"
	"encoding/base64"
	"mime"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/semaphore"

	"github.com/carewire/carewire/actors/call/device"
	"github.com/carewire/carewire/actors/call/screenshot"
	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/internal/fault"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/convert"
	"github.com/carewire/carewire/transport/endpoint"
	"github.com/carewire/carewire/transport/lenient"
)

// An upload is held in memory, so a person's further ones wait their turn.
const (
	uploadsAtOnce = 2
	uploadWait    = 30 * time.Second
)

var errNotBase64 = fault.New(fault.Invalid, "body: must be a PNG image in base64, and nothing else")

// PicturePath starts the link that a phone gets in place of a screenshot.
const PicturePath = "/cxc/picture/"

// MountScreenshots adds the Data API of Remote Care Assist.
func MountScreenshots(router *endpoint.Router, service *screenshot.Service, devices *device.Directory) {
	h := &screenshots{service: service, devices: devices, queues: map[uint64]*uploadQueue{}}
	router.Public("GET "+PicturePath+"{fileId}", h.open)
	for _, base := range cxcBases {
		router.Person("PUT "+base+"/data", h.put)
		router.Person("GET "+base+"/data/{fileId}", h.get)
		router.Person("DELETE "+base+"/data/{fileId}", h.delete)
	}
}

type screenshots struct {
	service *screenshot.Service
	devices *device.Directory

	mu     sync.Mutex
	queues map[uint64]*uploadQueue
}

type uploadQueue struct {
	turns   *semaphore.Weighted
	members int
}

func (h *screenshots) put(w http.ResponseWriter, r *endpoint.Request) error {
	turns, leave := h.queue(r.Caller.PersonID)
	defer leave()
	wait, cancel := context.WithTimeout(r.Context(), uploadWait)
	defer cancel()
	if turns.Acquire(wait, 1) != nil {
		return fault.New(fault.TooMany, "the limit is %d uploads at a time; wait for the others to finish", uploadsAtOnce)
	}
	defer turns.Release(1)

	// Base64 adds a third. The rest is room for line breaks and a prefix.
	body, err := r.Bytes(h.service.Limits.ScreenshotBytes*3/2 + 1024)
	if fault.Has(err, fault.TooLarge) {
		return h.service.TooLarge()
	}
	if err != nil {
		return err
	}
	png, err := decodeScreenshot(body)
	if err != nil {
		return err
	}
	id, err := h.service.Put(r.Context(), r.Caller.PersonID, png)
	if err != nil {
		return err
	}
	return endpoint.JSON(w, http.StatusOK, api.StoredScreenshot{FileID: id})
}

func (h *screenshots) queue(person uint64) (turns *semaphore.Weighted, leave func()) {
	h.mu.Lock()
	defer h.mu.Unlock()
	queue := h.queues[person]
	if queue == nil {
		queue = &uploadQueue{turns: semaphore.NewWeighted(uploadsAtOnce)}
		h.queues[person] = queue
	}
	queue.members++
	return queue.turns, func() {
		h.mu.Lock()
		defer h.mu.Unlock()
		if queue.members--; queue.members == 0 {
			delete(h.queues, person)
		}
	}
}

// decodeScreenshot reads base64 as canvases, shells and HTTP libraries write
// it: in either alphabet, padded or not, in lines, as a JSON string, or as a data URI.
func decodeScreenshot(body []byte) ([]byte, error) {
	text, err := lenient.Text(body, "")
	if err != nil {
		return nil, errNotBase64
	}
	if text = bytes.TrimSpace(text); bytes.HasPrefix(text, []byte(`"`)) {
		var unquoted string
		if (lenient.Decoder{Nesting: 1}).Decode(text, &unquoted) != nil {
			return nil, errNotBase64
		}
		text = []byte(unquoted)
	}
	png, err := convert.FileBytes("body", string(text))
	if err != nil || len(png) == 0 {
		return nil, errNotBase64
	}
	return png, nil
}

func (h *screenshots) get(w http.ResponseWriter, r *endpoint.Request) error {
	w.Header().Add("Vary", "Accept")
	return h.send(w, r, r.Caller, acceptsPNG(r.Header.Get("Accept")))
}

func (h *screenshots) open(w http.ResponseWriter, r *endpoint.Request) error {
	caller, err := h.devices.Linked(r.Context(), r.PathValue("fileId"), r.URL.Query().Get("key"))
	if err != nil {
		return err
	}
	return h.send(w, r, caller, true)
}

func (h *screenshots) send(w http.ResponseWriter, r *endpoint.Request, caller model.Caller, asPNG bool) error {
	shot, err := h.service.Find(r.Context(), caller, r.PathValue("fileId"))
	if err != nil {
		return err
	}
	header := w.Header()
	if asPNG {
		header.Set("Content-Type", "image/png")
		header.Set("Content-Length", strconv.FormatUint(shot.Size, 10))
		err = h.service.Copy(w, shot)
	} else {
		header.Set("Content-Type", "text/plain; charset=utf-8")
		header.Set("Content-Length", strconv.Itoa(base64.StdEncoding.EncodedLen(int(shot.Size))))
		encoder := base64.NewEncoder(base64.StdEncoding, w)
		if err = h.service.Copy(encoder, shot); err == nil {
			err = encoder.Close()
		}
	}
	if err != nil {
		panic(http.ErrAbortHandler) // half a picture must not pass for a whole one
	}
	return nil
}

// acceptsPNG reports whether an Accept header asks for image/png by name.
func acceptsPNG(accept string) bool {
	for entry := range strings.SplitSeq(accept, ",") {
		if name, params, _ := mime.ParseMediaType(entry); name == "image/png" {
			weight, err := strconv.ParseFloat(params["q"], 64)
			return err != nil || weight > 0
		}
	}
	return false
}

func (h *screenshots) delete(w http.ResponseWriter, r *endpoint.Request) error {
	return endpoint.Empty(w, http.StatusNoContent, h.service.Delete(r.Context(), r.Caller, r.PathValue("fileId")))
}
