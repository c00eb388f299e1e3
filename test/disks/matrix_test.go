package disks

import (
	"bytes"
	"flag"
	"hash/fnv"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/edge"
)

var (
	seed = flag.Uint64("seed", 1, "chooses the bits, the cuts, and the share of the cases")
	all  = flag.Bool("all", false, "do every kind of damage to every file of every folder, and run the slow tests too")
)

func TestAnyDamagedFileOfANodeAloneIsMendedOrRefusedWithARemedy(t *testing.T) {
	t.Parallel()
	images := slices.Concat(imagesOf(t, "plain", 1), imagesOf(t, "encrypted", 1, "--encryption-key-file", keyFile(t)))

	for _, d := range share(damagesTo(t, images)) {
		t.Run(d.name(), func(t *testing.T) {
			t.Parallel()
			c, w := d.prepare(t)
			n := c[0]
			n.Launch()
			w.expectAllButNamed(n, d.settle(t, n))
			w.send(n, 1)
			if *all {
				n.Crash()
			}
			w.expectAll(n)
		})
	}
}

func TestAnyDamagedFileInAClusterCostsNothingAndTheNodeVotesAgain(t *testing.T) {
	t.Parallel()
	damages := share(damagesTo(t, imagesOf(t, "cluster", 3)))
	if !*all {
		// A case costs three starts. Only of these files does a cluster mend more than a node alone.
		damages = slices.DeleteFunc(damages, func(d damage) bool { return !replicated.MatchString(d.file) })
	}
	// The cases run in turn, because the members know each other by their addresses.
	for _, d := range damages {
		t.Run(d.name(), func(t *testing.T) {
			c, w := d.prepare(t)
			for _, n := range c {
				n.Launch()
			}
			n := c[d.image.victim]
			d.settle(t, n, c.Without(n)...)
			w.expectAll(n)
			c.AwaitWhole(t)
			c.AwaitIdentical(t)
			w.expectVoter(c, n)
		})
	}
}

var replicated = regexp.MustCompile(`^(log|snapshots|memo)`)

func keyFile(t *testing.T) string {
	file := filepath.Join(t.TempDir(), "key")
	harness.Must(t, os.WriteFile(file, bytes.Repeat([]byte("k"), 32), 0o600))
	return file
}

// image is the folders of a cluster whose nodes have all ended.
type image struct {
	name   string
	nodes  harness.Cluster
	dirs   []string
	victim int
	ward   *ward
}

// imagesOf uses a cluster, and returns it as a kill leaves it, and as an orderly stop does.
func imagesOf(t *testing.T, name string, size int, flags ...string) []*image {
	flags = append(flags, "--turn-listen", "127.0.0.1:0", "--media-address", "127.0.0.1", "--scrub-delay", "1ms")
	c, w := startWard(t, size, flags...)
	victim := chance(name).IntN(size)
	n := c[victim]

	w.send(n, 10)
	n.Run("cluster", "scrub") // which leaves a snapshot, and a store with tables
	n.AwaitOutput("erased data has left")
	w.send(n, 10)
	n.Restart()
	w.send(n, 10)

	take := func(ending string) *image {
		taken := &image{name: name + "/" + ending, nodes: c, victim: victim, ward: w.in(t)}
		for i, n := range c {
			taken.dirs = append(taken.dirs, filepath.Join(t.TempDir(), "data"))
			copyFolder(t, n.Dir, taken.dirs[i])
		}
		return taken
	}
	w.expectAll(n)
	killAll(c...)
	killed := take("killed")
	for _, pattern := range []string{"snapshots/*/state.bin", "log/*.log", "store/*/*.sst", "store/*/*.mem", "tls/*", "turn.key"} {
		if found, _ := filepath.Glob(filepath.Join(n.Dir, pattern)); len(found) == 0 {
			t.Fatalf("the folder has nothing like %s: %q", pattern, filesIn(t, n.Dir))
		}
	}

	launchAll(c...)
	w.send(n, 1)
	for _, n := range append(harness.Cluster{n}, c.Without(n)...) {
		n.Stop()
	}
	return []*image{killed, take("stopped")}
}

// copy returns nodes that are ready to be launched on copies of the folders.
func (im *image) copy(t *testing.T) (c harness.Cluster, w *ward) {
	for i, original := range im.nodes {
		n := harness.New(t, original.Args...)
		if len(im.nodes) > 1 {
			n.ClusterAddress = original.ClusterAddress
		}
		copyFolder(t, im.dirs[i], n.Dir)
		c = append(c, n)
	}
	return c, im.ward.in(t)
}

// damage is one case.
type damage struct {
	image *image
	file  string
	harm  harm
}

func damagesTo(t *testing.T, images []*image) (damages []damage) {
	for _, image := range images {
		dir := image.dirs[image.victim]
		for _, file := range filesIn(t, dir) {
			for _, harm := range harmsFor(t, filepath.Join(dir, file)) {
				damages = append(damages, damage{image, file, harm})
			}
		}
	}
	return damages
}

// numbered is the part of a path that differs from run to run.
var numbered = regexp.MustCompile(`\b[0-9][-0-9a-f]*`)

func (d damage) role() string { return numbered.ReplaceAllString(d.file, "N") }

func (d damage) name() string {
	return d.image.name + "/" + strings.ReplaceAll(d.role(), "/", ":") + "/" + string(d.harm)
}

// share picks one case for each file.
func share(damages []damage) (picked []damage) {
	if *all {
		return damages
	}
	for _, i := range chance("share").Perm(len(damages)) {
		if !slices.ContainsFunc(picked, func(d damage) bool { return d.role() == damages[i].role() }) {
			picked = append(picked, damages[i])
		}
	}
	return picked
}

// chance depends on nothing but the seed and a name, so that a case can be run alone.
func chance(name string) *rand.Rand {
	hash := fnv.New64a()
	hash.Write([]byte(name))
	return rand.New(rand.NewPCG(*seed, hash.Sum64()))
}

// prepare returns nodes with copies of the image, one of them damaged.
func (d damage) prepare(t *testing.T) (c harness.Cluster, w *ward) {
	c, w = d.image.copy(t)
	done := d.harm.inflict(t, filepath.Join(c[d.image.victim].Dir, d.file), chance(t.Name()))
	t.Logf("seed %d, %s: %s", *seed, d.file, done)
	return c, w
}

// settle waits until a damaged node serves, by itself or by its remedy, and returns what the operator was told.
func (d damage) settle(t *testing.T, n *harness.Node, others ...*harness.Node) (told string) {
	t.Helper()
	if refusal := awaitRefusal(t, n); refusal != "" {
		told = follow(t, refusal, n, others...)
	}
	before := d.image.dirs[d.image.victim]
	trusted := bytes.Equal(usedBytes(t, edge.AuthorityFile(before)), usedBytes(t, edge.AuthorityFile(n.Dir)))
	if !trusted && !strings.Contains(told, edge.AuthorityFile(n.Dir)) && !rejoinAdvice.MatchString(told) {
		t.Error("the node has another authority than its clients trust, and nobody was told")
	}
	if was, is := usedBytes(t, filepath.Join(before, "turn.key")), usedBytes(t, filepath.Join(n.Dir, "turn.key")); len(is) < len(was) {
		t.Errorf("relay credentials are signed with a secret of %d bytes", len(is))
	}
	return told
}
