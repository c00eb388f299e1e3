//go:build linux

package fault_test

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/base64"
	"encoding/json"
	"image"
	"image/png"
	"net/http"
	"sync"
	"time"

	"github.com/carewire/carewire/internal/routine"
	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

const screenshotsPath = "/cxc/API/data"

func partition(cut func(n *network, host int)) func(*trial, *node) {
	return func(tr *trial, victim *node) {
		struck := time.Now()
		cut(tr.net, victim.host)
		tr.failOver(victim, struck)
		tr.net.heal()
	}
}

// separate parts two followers. Each has actors, which must be served through the other too.
func (tr *trial) separate(victim *node) {
	other, struck := tr.pick(tr.without(victim, tr.leader())), time.Now()
	tr.net.separate(victim.host, other.host)
	tr.measure(struck, tr.nodes)
	tr.awaitWhole()
	tr.probe(tr.nodes)
	tr.net.heal()
}

// slowLink uploads a screenshot through each node, and notes the longest that notifications take meanwhile.
func (tr *trial) slowLink(victim *node) {
	picture, lift := noise(), tr.net.throttle(victim.host)
	ctx, cancel := context.WithTimeout(tr.t.Context(), harness.Patience)
	var uploads sync.WaitGroup
	defer uploads.Wait()
	defer cancel()
	stored, finished := make([]api.StoredScreenshot, len(tr.nodes)), make(chan struct{}, len(tr.nodes))
	for i, via := range tr.nodes {
		uploads.Go(func() {
			defer func() { finished <- struct{}{} }()
			for routine.Sleep(ctx, tr.probePause) {
				if a := via.ask(ctx, tr.load.people[i].Token, http.MethodPut, screenshotsPath, picture); tr.load.expect(a, http.StatusOK) {
					_ = json.Unmarshal(a.body, &stored[i]) // without an id, the download fails
					return
				}
			}
			tr.t.Errorf("no screenshot could be uploaded through %s", via.name)
		})
	}
	var longest time.Duration
	for len(finished) < len(tr.nodes) {
		began := time.Now()
		tr.probe(tr.nodes)
		longest = max(longest, time.Since(began))
		time.Sleep(tr.probePause)
	}
	uploads.Wait()
	tr.timing.outages = append(tr.timing.outages, longest)

	for i, screenshot := range stored {
		token, path := tr.load.people[i].Token, screenshotsPath+"/"+screenshot.FileID
		if got := victim.insist(token, http.MethodGet, path, "", http.StatusOK); string(got) != picture {
			tr.t.Errorf("altered: the screenshot %s, as %s has it", screenshot.FileID, victim.name)
		}
		victim.insist(token, http.MethodDelete, path, "", http.StatusNoContent, http.StatusNotFound)
	}
	lift()
}

// noise is a PNG of 1 MiB that nothing can compress, in base64.
var noise = sync.OnceValue(func() string {
	picture := image.NewGray(image.Rect(0, 0, 1024, 1024))
	rand.Read(picture.Pix)
	var file bytes.Buffer
	_ = (&png.Encoder{CompressionLevel: png.NoCompression}).Encode(&file, picture) // a buffer never fails
	return base64.StdEncoding.EncodeToString(file.Bytes())
})
