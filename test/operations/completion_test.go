package operations_test

import (
	"os/exec"
	"testing"

	"github.com/carewire/carewire/test/harness"
)

func (a agency) completes(t *testing.T) {
	script := `source <("$0" completion bash)
		try() { COMP_WORDS=("$0" "$@"); COMP_CWORD=$#; _carewire; echo "${COMPREPLY[*]}"; }
		try outb
		try actors t
		try actors show --rev
		try actors list --data "$1" --kind us
		try actors show --data = "$1" or
		CAREWIRE_DATA="$1" try actors restart org/
		try actors list --data ''
		try completion ''`
	got, err := exec.Command(harness.Need(t, "bash", "bash"), "-c", script, harness.Binary(t), a.Dir).CombinedOutput()
	if want := "outbox\ntop tree trace\n--reveal\nuser\norg/\norg/sunrise\n\nbash fish zsh\n"; err != nil || string(got) != want {
		t.Fatalf("got %v and\n%s\nwant\n%s", err, got, want)
	}
}
