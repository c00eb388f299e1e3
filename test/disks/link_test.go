package disks

import (
	"bytes"
	"encoding/base64"
	pixels "image"
	"image/png"
	"io"
	"net"
	"net/http"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

// What has crossed the link is the measure of time here, so that a busy machine changes nothing.
func TestScreenshotsOnASlowLinkHoldUpNeitherAFollowerNorANotification(t *testing.T) {
	t.Parallel()
	const screenshotMiB = 9
	c, w := startWard(t, 1)
	expert, picture := c[0].AddAccount("eva", api.RoleExpert, w.org.ID), screenshot(t, screenshotMiB)
	far := harness.New(t, "serve", "--node", "node3")
	link := newSlowLink(t, far.ClusterAddress, 20_000_000/8)
	far.Args = append(far.Args, "--cluster-advertise", link.address)
	far.Join(c[0])
	c = append(c, c[0].Invite("node2"), far)
	c.AwaitWhole(t)

	overtake := func(via *harness.Node) {
		t.Helper()
		await(t, "a screenshot is on the link", func() bool { return link.carried.Load() > 1<<20 })
		w.send(via, 1)
		if w.expectAll(via); link.carried.Load() >= screenshotMiB<<20 {
			t.Errorf("a notification through %s has waited for the whole screenshot", nameOf(via))
		}
	}

	// The follower is there, and gets the notification itself.
	link.carried.Store(0)
	var uploading sync.WaitGroup
	uploading.Go(func() { _, _ = expert.Try(http.MethodPut, screenshotPath, picture) })
	overtake(far)
	uploading.Wait()

	// It has missed one, and the others do not wait while it catches up.
	far.Stop()
	upload(expert.Client, picture)
	link.carried.Store(0)
	far.Launch()
	overtake(c[0])
	c.AwaitWhole(t)
	w.expectAll(far)
	c.AwaitIdentical(t)
}

const screenshotPath = "/cxc/API/data"

// screenshot returns an uncompressed PNG of at least that size, in base64.
func screenshot(t *testing.T, mebibytes int) []byte {
	var file bytes.Buffer
	encoder := png.Encoder{CompressionLevel: png.NoCompression}
	harness.Must(t, encoder.Encode(&file, pixels.NewGray16(pixels.Rect(0, 0, 2048, 256*mebibytes))))
	return base64.StdEncoding.AppendEncode(nil, file.Bytes())
}

func upload(expert harness.Client, picture []byte) (id string) {
	var stored struct{ FileID string }
	expert.Insist(http.MethodPut, screenshotPath, picture).Expect(http.StatusOK).Into(&stored)
	return stored.FileID
}

// slowLink passes connections on to a node. What they send it shares one rate.
type slowLink struct {
	address string
	carried atomic.Int64

	bytesPerSecond int
	mu             sync.Mutex
	busyUntil      time.Time
}

func newSlowLink(t *testing.T, target string, bytesPerSecond int) *slowLink {
	link := &slowLink{address: harness.Address(t), bytesPerSecond: bytesPerSecond}
	listener, err := net.Listen("tcp", link.address)
	harness.Must(t, err)
	t.Cleanup(func() { _ = listener.Close() }) // the connections end with the nodes
	go func() {
		for {
			near, err := listener.Accept()
			if err != nil {
				return
			}
			go link.carry(near, target)
		}
	}()
	return link
}

func (l *slowLink) carry(near net.Conn, target string) {
	defer near.Close()
	far, err := net.Dial("tcp", target)
	if err != nil {
		return
	}
	defer far.Close()
	go func() {
		_, _ = io.Copy(near, far)
		_ = near.Close()
	}()
	_, _ = io.Copy(far, io.TeeReader(near, l))
}

// Write returns when the bytes have had their turn on the link.
func (l *slowLink) Write(p []byte) (int, error) {
	l.mu.Lock()
	wait := max(time.Until(l.busyUntil), 0) + time.Duration(len(p))*time.Second/time.Duration(l.bytesPerSecond)
	l.busyUntil = time.Now().Add(wait)
	l.mu.Unlock()
	time.Sleep(wait)
	l.carried.Add(int64(len(p)))
	return len(p), nil
}
