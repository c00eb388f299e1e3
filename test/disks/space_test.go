package disks

import (
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/carewire/carewire/persistence"
	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

// mount returns a new file system, which goes after the processes that the test starts later.
func mount(t *testing.T, args ...string) string {
	t.Helper()
	dir := t.TempDir()
	if out, err := exec.Command("mount", append(args, dir)...).CombinedOutput(); err != nil {
		harness.Skip(t, fmt.Sprintf("run as root, to mount file systems (%s)", strings.TrimSpace(string(out))))
	}
	t.Cleanup(func() { harness.Run(t, "umount", dir) })
	return dir
}

func smallDisk(t *testing.T, mebibytes int) string {
	t.Helper()
	return mount(t, "-t", "tmpfs", "-o", fmt.Sprintf("size=%dm", mebibytes), "tmpfs")
}

// fill leaves a disk with so many bytes, until free is called.
func fill(t *testing.T, disk string, left uint64) (free func()) {
	t.Helper()
	room, err := persistence.FreeBytes(disk)
	harness.Must(t, err)
	ballast := filepath.Join(disk, "ballast")
	harness.Run(t, "fallocate", "--length", fmt.Sprint(room-left), ballast)
	return func() { harness.Must(t, os.Remove(ballast)) }
}

func TestANodeShortOfDiskLeavesAndComesBack(t *testing.T) {
	t.Parallel()
	var nodes harness.Cluster
	var w *ward
	for i := range 4 {
		n := harness.New(t, "serve", "--node", fmt.Sprint("node", i+1), "--min-free-disk-mib", "32")
		n.Dir = filepath.Join(smallDisk(t, 64), "data")
		if i == 3 {
			n.Args = append(n.Args, "--non-voter")
		}
		if nodes = append(nodes, n); i == 0 {
			n.Start()
			w = newWard(t, n)
		} else {
			n.Join(nodes[0])
		}
	}
	awaitAll := func() {
		await(t, "all four are alive, and three vote", func() bool {
			fit := slices.DeleteFunc(nodes[0].Status().Nodes, func(n api.ClusterNode) bool { return !n.Alive || n.LowDisk || n.Voter == (n.Name == "node4") })
			return len(fit) == len(nodes) && !slices.ContainsFunc(nodes, func(n *harness.Node) bool { return !isReady(n) })
		})
	}
	awaitAll()
	shorten := func(n *harness.Node) func() { return fill(t, filepath.Dir(n.Dir), 16<<20) }

	leader := nodes.Leader(t)
	for _, short := range []*harness.Node{nodes[3], nodes.Without(leader)[0], leader} {
		free := shorten(short)
		await(t, nameOf(short)+" has left", func() bool { return !isReady(short) })
		for _, other := range nodes.Without(short) {
			w.send(other, 1)
			other.AwaitReady()
		}
		free()
		awaitAll()
		w.expectAll(short)
	}

	// With all of them short, there is nobody to leave the work to.
	var frees []func()
	for _, n := range nodes {
		frees = append(frees, shorten(n))
	}
	await(t, "all are known to be short", func() bool {
		status := nodes[0].Status()
		return status.Leader != "" && !slices.ContainsFunc(status.Nodes, func(n api.ClusterNode) bool { return !n.LowDisk })
	})
	for _, n := range nodes {
		n.AwaitReady()
		w.expectAll(n)
		await(t, "a write is refused for lack of disk", func() bool {
			reply, err := w.offer(n, "")
			harness.Must(t, err)
			return strings.Contains(string(reply.Expect(http.StatusServiceUnavailable).Body), "disk space")
		})
	}
	for _, free := range frees {
		free()
	}
	w.send(nodes[0], 1)
	w.expectAll(nodes...)
}

func TestANodeThatStartsOnAFullDiskWaitsForRoom(t *testing.T) {
	t.Parallel()
	n := harness.New(t, "serve", "--min-free-disk-mib", "8")
	n.Dir = filepath.Join(smallDisk(t, 64), "data")
	n.Start()
	w := newWard(t, n)
	w.send(n, 1)
	n.Kill()
	free := fill(t, filepath.Dir(n.Dir), 0)
	n.Launch()
	n.AwaitOutput("as soon as there is room")
	free()
	n.AwaitReady()
	w.expectAll(n)
}

func TestDeletedScreenshotsDoNotFillASmallDisk(t *testing.T) {
	if !*all {
		t.Skip("it uploads as much as the disk holds; `make chaos` runs it")
	}
	t.Parallel()
	const diskMiB, screenshotMiB = 240, 8
	n := harness.New(t, "serve", "--min-free-disk-mib", "16")
	n.Dir = filepath.Join(smallDisk(t, diskMiB), "data")
	n.Start()
	w := newWard(t, n)
	expert, picture := n.AddAccount("eva", api.RoleExpert, w.org.ID), screenshot(t, screenshotMiB)

	for range diskMiB / screenshotMiB {
		expert.Insist(http.MethodDelete, screenshotPath+"/"+upload(expert.Client, picture), nil).Expect(http.StatusNoContent)
	}
	w.send(n, 1)
	if strings.Contains(n.Log.String(), "nearly full") {
		t.Error("the node has stopped writes for lack of disk")
	}
}

func TestWhatIsAcknowledgedAfterAFailedFsyncOutlastsAReboot(t *testing.T) {
	t.Parallel()
	device := filepath.Join(smallDisk(t, 64), "device")
	harness.Run(t, harness.Need(t, "mkfs.ext4", "e2fsprogs"), "-q", "-b", fmt.Sprint(blockBytes), "-O", "^has_journal", device, "512M")
	options := []string{"-o", "loop,errors=continue", device}
	disk := mount(t, options...)
	n := harness.New(t, "serve", "--min-free-disk-mib", "16")
	n.Dir = filepath.Join(disk, "data")
	n.Start()
	w := newWard(t, n)
	w.send(n, 5)

	harness.Run(t, "sync", "--file-system", disk)
	mend := breakBlock(t, device, lastBlockOfLog(t, n, device))
	if reply, err := w.offer(n, strings.Repeat("x", 6*blockBytes)); err == nil && reply.Status == http.StatusCreated {
		t.Fatal("a write that the disk has refused is acknowledged")
	}
	n.Kill()
	mend()

	n.Start() // while the page cache has what the disk never got
	w.send(n, 5)
	n.Kill()
	harness.Run(t, "umount", disk)
	harness.Run(t, slices.Concat([]string{"mount"}, options, []string{disk})...)
	lose(t, n, "store") // so that the log must hold it all
	n.Start()
	w.expectAll(n)
}

const blockBytes = 4096

// lastBlockOfLog returns where on its device a node's next entry begins.
func lastBlockOfLog(t *testing.T, n *harness.Node, device string) (offset int64) {
	t.Helper()
	segments, _ := filepath.Glob(filepath.Join(n.Dir, "log", "*.log"))
	request := fmt.Sprint("bmap /data/log/", filepath.Base(segments[0]), " ", len(usedBytes(t, segments[0]))/blockBytes)
	out, err := exec.Command(harness.Need(t, "debugfs", "e2fsprogs"), "-c", "-R", request, device).Output()
	harness.Must(t, err)
	block, err := strconv.ParseInt(strings.TrimSpace(string(out)), 10, 64)
	harness.Must(t, err)
	return block * blockBytes
}

// breakBlock has a block refuse writes, as on a thin disk whose pool is full. Once mended, it has its old content.
func breakBlock(t *testing.T, device string, offset int64) (mend func()) {
	t.Helper()
	file, err := os.OpenFile(device, os.O_RDWR, 0)
	harness.Must(t, err)
	t.Cleanup(func() { _ = file.Close() })
	content := make([]byte, blockBytes)
	_, err = file.ReadAt(content, offset)
	harness.Must(t, err)
	harness.Run(t, "fallocate", "--punch-hole", "--offset", fmt.Sprint(offset), "--length", fmt.Sprint(blockBytes), device)
	free := fill(t, filepath.Dir(device), 0)
	return func() {
		free()
		_, err := file.WriteAt(content, offset)
		harness.Must(t, err)
	}
}
