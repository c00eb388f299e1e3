// Package screenshot keeps the pictures that people show each other in a call,
// for a day. Each uploader has an actor, which handles:
//
//	BeginScreenshot, ScreenshotChunk, FinishScreenshot   an upload, a commit each
//	RemoveScreenshot                                     also as the timer of each upload
//	EraseScreenshots
//
// It stores:
//
//	screenshots/PERSON/upload/ID    Screenshot, from the start of the upload
//	screenshots/PERSON/chunk/ID/N   ScreenshotChunk
//	screenshot/ID                   Screenshot, once it is complete
package screenshot

import (
	"math"
	"time"

	"google.golang.org/protobuf/types/known/timestamppb"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/internal/fault"
)

const (
	// Lifetime is how long a screenshot is kept.
	Lifetime = 24 * time.Hour
	// uploadTime is how long an unfinished upload is kept.
	uploadTime = 10 * time.Minute
	chunkSize  = 256 << 10
)

var errAbandoned = fault.New(fault.Conflict, "the upload took too long to store; send it again")

// Quota bounds what one person has stored at a time.
type Quota struct {
	Count int
	Bytes int
}

// Kind declares the actor.
func Kind(quota Quota) *cluster.Kind {
	return cluster.NewKind(model.ScreenshotsKind,
		func(*cluster.Turn) (album, error) { return album{quota}, nil },
		cluster.On(album.begin),
		cluster.On(album.store),
		cluster.On(album.finish),
		cluster.On(album.remove),
		cluster.On(album.erase),
	)
}

// album is one person's screenshots. It keeps nothing in memory.
type album struct{ quota Quota }

func uploadKey(owner cluster.Address, id string) string { return owner.Key("upload", id) }

func chunkKey(owner cluster.Address, id string, index uint64) string {
	return owner.Key("chunk", id, cluster.Num(index))
}

func chunks(shot *model.Screenshot) uint64 { return (shot.Size + chunkSize - 1) / chunkSize }

func uploads(r cluster.Reader, owner cluster.Address) ([]*model.Screenshot, error) {
	return cluster.List[*model.Screenshot](r, cluster.Range{Prefix: uploadKey(owner, "")}, math.MaxInt)
}

func (a album) begin(t *cluster.Turn, msg *model.BeginScreenshot) (*cluster.Done, error) {
	kept, err := uploads(t, t.Self())
	if err != nil {
		return nil, err
	}
	total := msg.Size
	for _, shot := range kept {
		if shot.Id == msg.Id {
			return nil, nil
		}
		total += shot.Size
	}
	if len(kept) >= a.quota.Count || total > uint64(a.quota.Bytes) {
		return nil, fault.New(fault.TooMany, "body: is past the limit of %d screenshots or %d bytes for one person; delete some first",
			a.quota.Count, a.quota.Bytes).After(time.Minute)
	}
	t.Put(uploadKey(t.Self(), msg.Id), &model.Screenshot{Id: msg.Id, UploaderId: msg.UploaderId, Size: msg.Size, Created: timestamppb.New(t.Now())})
	t.SetTimer(msg.Id, t.Now().Add(uploadTime), &model.RemoveScreenshot{Id: msg.Id})
	return nil, nil
}

// begun returns an upload that has not been removed meanwhile.
func begun(t *cluster.Turn, id string) (*model.Screenshot, error) {
	shot, err := cluster.Get[*model.Screenshot](t, uploadKey(t.Self(), id))
	if err == nil && shot == nil {
		err = errAbandoned
	}
	return shot, err
}

func (album) store(t *cluster.Turn, chunk *model.ScreenshotChunk) (*cluster.Done, error) {
	if _, err := begun(t, chunk.Id); err != nil {
		return nil, err
	}
	t.Put(chunkKey(t.Self(), chunk.Id, chunk.Index), chunk)
	return nil, nil
}

func (album) finish(t *cluster.Turn, msg *model.FinishScreenshot) (*cluster.Done, error) {
	shot, err := begun(t, msg.Id)
	if err != nil {
		return nil, err
	}
	t.Put(model.ScreenshotKey(shot.Id), shot)
	t.SetTimer(shot.Id, shot.Created.AsTime().Add(Lifetime), &model.RemoveScreenshot{Id: shot.Id})
	return nil, nil
}

func (album) remove(t *cluster.Turn, msg *model.RemoveScreenshot) (*cluster.Done, error) {
	return nil, removeWhere(t, func(shot *model.Screenshot) bool { return shot.Id == msg.Id })
}

func (album) erase(t *cluster.Turn, _ *model.EraseScreenshots) (*cluster.Done, error) {
	return nil, removeWhere(t, func(*model.Screenshot) bool { return true })
}

// removeWhere commits once for each screenshot, so that no number of them is too many for a batch.
func removeWhere(t *cluster.Turn, doomed func(*model.Screenshot) bool) error {
	kept, err := uploads(t, t.Self())
	if err != nil {
		return err
	}
	left := len(kept)
	for _, shot := range kept {
		if !doomed(shot) {
			continue
		}
		if err := t.Commit(); err != nil {
			return err
		}
		for index := range chunks(shot) {
			t.Delete(chunkKey(t.Self(), shot.Id, index))
		}
		t.Delete(uploadKey(t.Self(), shot.Id))
		t.Delete(model.ScreenshotKey(shot.Id))
		t.CancelTimer(shot.Id)
		if left--; left == 0 {
			t.Forget()
		}
	}
	return nil
}
