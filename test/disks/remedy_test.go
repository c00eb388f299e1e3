package disks

import (
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/carewire/carewire/test/harness"
)

// This file is an operator who does what a message says, and knows nothing else.

var (
	refusalLine   = regexp.MustCompile(`(?ms)^carewire: (.*)`)
	recoverAdvice = regexp.MustCompile("`carewire (cluster recover [^`]+)`")
	rejoinAdvice  = regexp.MustCompile("`carewire (cluster remove [^`]+)`.* new folder")
	deleteAdvice  = regexp.MustCompile(`remove (?:the file |the folder )?(/[^\s,;]+)`)

	lostEntries = regexp.MustCompile(`LOST +the writes in log entries (\d+) to (\d+)`)
)

// awaitRefusal returns why a node that was just launched has ended, or "" once it is ready.
func awaitRefusal(t testing.TB, n *harness.Node) string {
	t.Helper()
	await(t, "the node is ready, or has ended", func() bool { return !n.Running() || isReady(n) })
	if n.Running() {
		return ""
	}
	log := n.Log.String()
	match := refusalLine.FindStringSubmatch(log[max(strings.LastIndex(log, "carewire: "), 0):])
	if code := n.Wait(); code != 1 || match == nil {
		t.Fatalf("the node has crashed, with exit code %d", code)
	}
	t.Logf("it refuses: %s", match[1])
	return match[1]
}

// follow carries out the remedy in a refusal, launches the node, and returns what
// the operator was told on the way. The others are the running nodes of its cluster.
func follow(t testing.TB, refusal string, n *harness.Node, others ...*harness.Node) (told string) {
	t.Helper()
	remove, rejoin, salvage := deleteAdvice.FindStringSubmatch(refusal), rejoinAdvice.FindStringSubmatch(refusal), recoverAdvice.FindStringSubmatch(refusal)
	switch {
	case remove != nil:
		if !strings.HasPrefix(remove[1], n.Dir+"/") {
			t.Fatalf("%s is not in the data folder", remove[1])
		}
		harness.Must(t, os.RemoveAll(remove[1]))
		n.Launch()
	case rejoin != nil && len(others) > 0:
		others[0].AwaitReady()
		told = others[0].Run(fillIn(rejoin[1], n)...)
		harness.Must(t, os.RemoveAll(n.Dir))
		n.Join(others[0])
	case salvage != nil && len(others) == 0:
		result := harness.Command(t, "", fillIn(salvage[1], n)...)
		if told = result.Stdout; result.Code != 0 {
			t.Fatalf("the remedy fails: %s", result.Stderr)
		}
		t.Logf("the remedy says:\n%s", told)
		n.Launch()
	default:
		t.Fatalf("the refusal names no remedy: %s", refusal)
	}
	n.AwaitReady()
	return refusal + told
}

// fillIn splits a command, and replaces the words in capitals.
func fillIn(command string, n *harness.Node) []string {
	words := strings.Fields(command)
	for i, word := range words {
		switch word {
		case "NAME":
			words[i] = nameOf(n)
		case "FILE":
			words[i] = n.Args[slices.Index(n.Args, words[i-1])+1]
		}
	}
	return words
}

// expectAllButNamed allows for the loss that a recovery has reported, and for no other.
func (w *ward) expectAllButNamed(n *harness.Node, told string) {
	w.t.Helper()
	got := w.inbox(n)
	kept := slices.DeleteFunc(slices.Clone(w.sent), func(subject string) bool { return !slices.Contains(got, subject) })
	if !slices.Equal(got, kept) {
		w.t.Fatalf("notifications are altered, doubled or out of order: %q", got)
	}
	named := 0
	for _, match := range lostEntries.FindAllStringSubmatch(told, -1) {
		first, _ := strconv.Atoi(match[1])
		last, _ := strconv.Atoi(match[2])
		named += last - first + 1 // the ward sends one at a time, so no two share an entry
	}
	namesActor := regexp.MustCompile(`ACTORS .*\buser/0*` + w.client.ID + `\b`).MatchString(told)
	if missing := len(w.sent) - len(got); missing > named && !namesActor {
		w.t.Fatalf("%d notifications are missing, and %d were named as lost", missing, named)
	}
	w.sent = got
}

// One damaged file seldom ends in a refusal. These do, and their remedies must work too.
func TestEachRefusalNamesARemedyThatWorks(t *testing.T) {
	t.Parallel()
	image := imagesOf(t, "encrypted", 1, "--encryption-key-file", keyFile(t))[0]
	for name, lost := range map[string][]string{
		"both copies of the identity": {"node.json", "node-copy.json"},
		"the log and the store":       {"log", "store"},
		"the log and the memo":        {"log", "memo.json"},
		"the authority's key":         {"tls/authority.key"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c, w := image.copy(t)
			n := c[0]
			lose(t, n, lost...)
			n.Launch()
			w.expectAllButNamed(n, follow(t, awaitRefusal(t, n), n))
			w.send(n, 1)
			w.expectAll(n)
		})
	}
}
