package backup_test

import (
	"crypto/rand"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/edge"
)

// newKey returns the flag and the file of a new key.
func newKey(t *testing.T) []string {
	file := filepath.Join(t.TempDir(), "key")
	harness.Must(t, os.WriteFile(file, []byte(rand.Text()+rand.Text()+"\n"), 0o600))
	return []string{"--encryption-key-file", file}
}

// changeTimes describes the files of a folder well enough to notice any write.
func changeTimes(t *testing.T, dir string) (files []string) {
	harness.Must(t, filepath.Walk(dir, func(path string, info fs.FileInfo, err error) error {
		if err == nil && info.Mode().IsRegular() && path != edge.AuthorityFile(dir) { // every start writes that anew
			files = append(files, path+" "+info.ModTime().String())
		}
		return err
	}))
	return files
}

func TestWithAKeyNothingIsReadableOnDisk(t *testing.T) {
	t.Parallel()
	const marker = "marker-of-a-private-matter"
	key, other, files := newKey(t), newKey(t), t.TempDir()
	plain := harness.Start(t)
	org := plain.AddOrganization("sunrise")
	erika := org.AddPerson("c-1", api.UserTypeClient)
	org.NotifyVia(plain, "c-1", marker+" from before")
	plain.Run("backup", filepath.Join(files, "plain"))
	plain.Stop()
	for _, path := range []string{plain.Dir, filepath.Join(files, "plain")} {
		if err := harness.NoTrace(path, marker); !errors.Is(err, harness.ErrTrace) {
			t.Fatalf("without a key, the search must find the marker: %v", err)
		}
	}
	refused(t, plain.Command("", append([]string{"serve", "--listen", "off", "--cluster-listen", "off"}, key...)...), "is not encrypted")

	t.Log("a restore turns encryption on, and a node with another key joins")
	first := restored(t, filepath.Join(files, "plain"), key)
	org.NotifyVia(first, "c-1", marker+" in the snapshot")
	first.Run("cluster", "snapshot")
	second := first.Invite("node2", other...)
	harness.Cluster{first, second}.AwaitWhole(t)
	org.NotifyVia(second, "c-1", marker+" in the log")
	file := filepath.Join(files, "encrypted")
	first.Run("backup", file)
	first.Kill()
	second.Stop()
	for _, path := range []string{first.Dir, second.Dir, file} {
		harness.Must(t, harness.NoTrace(path, marker, erika.Username, "Erika"))
	}

	t.Log("a wrong or missing key changes nothing")
	before := changeTimes(t, second.Dir)
	for _, command := range [][]string{{"serve", "--listen", "off", "--cluster-listen", "off"}, {"cluster", "recover"}} {
		refused(t, second.Command("", command...), "is encrypted; give its key")
		refused(t, second.Command("", append(command, key...)...), "encrypted with another key")
	}
	if after := changeTimes(t, second.Dir); !slices.Equal(before, after) {
		t.Fatalf("the files went from %v to %v", before, after)
	}
	refused(t, harness.Command(t, "", "restore", file, "--check"), "no key was given")
	refused(t, harness.Command(t, "", append([]string{"restore", file, "--check"}, other...)...), "another key")

	t.Log("with its key a node is recovered, and a restore changes the key")
	second.Run(append([]string{"cluster", "recover"}, other...)...)
	harness.Must(t, os.RemoveAll(filepath.Join(second.Dir, "store")))
	second.Start()
	for _, node := range []*harness.Node{second, restored(t, file, other, "--backup-key-file", key[1])} {
		if got := erika.SubjectsVia(node); len(got) != 3 {
			t.Errorf("the inbox has %v", got)
		}
	}
	if strings.Contains(plain.Log.String()+first.Log.String()+second.Log.String(), marker) {
		t.Error("a log line holds the marker")
	}
}
