// Package completion completes a command line for bash, zsh and fish, from the
// table of commands and from a running node.
package completion

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/cluster"
	"github.com/carewire/carewire/cmd/carewire/internal/cmdline"
	"github.com/carewire/carewire/cmd/carewire/internal/output"
	"github.com/carewire/carewire/cmd/carewire/internal/remote"
	"github.com/carewire/carewire/transport/admin"
	"github.com/carewire/carewire/transport/api"
)

// Word starts the command line with which a shell asks what may follow.
// After it come the words typed so far, the last one unfinished or empty.
const Word = "__complete"

// The scripts know nothing of the commands, so they never go out of date. Where
// carewire offers nothing, the shell offers files.
var scripts = map[string]string{
	"bash": `_carewire() {
  local candidate
  COMPREPLY=()
  while IFS= read -r candidate; do
    COMPREPLY+=("$candidate")
  done < <("${COMP_WORDS[0]/#\~/$HOME}" __complete "${COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null)
  if [[ ${COMPREPLY[0]} == */ ]]; then
    compopt -o nospace 2>/dev/null
  fi
  return 0
}
complete -o default -F _carewire carewire
`,
	"zsh": `#compdef carewire
_carewire() {
  local -a candidates
  candidates=(${(f)"$(${~words[1]} __complete "${(@)words[2,CURRENT]}" 2>/dev/null)"})
  if (( ${#candidates} == 0 )); then
    _files
  elif [[ ${candidates[1]} == */ ]]; then
    compadd -S '' -a candidates
  else
    compadd -a candidates
  fi
}
if [[ ${funcstack[1]} == _carewire ]]; then
  _carewire
else
  compdef _carewire carewire
fi
`,
	"fish": `function __carewire_complete
    set -l words (commandline -opc)
    set -l current (commandline -ct)
    set -l candidates ($words[1] __complete $words[2..-1] "$current" 2>/dev/null)
    if set -q candidates[1]
        printf '%s\n' $candidates
    else
        __fish_complete_path "$current"
    end
end
complete -c carewire -f -a '(__carewire_complete)'
`,
}

// Command returns `carewire completion`.
func Command() *cli.Command {
	return &cli.Command{
		Name:      "completion",
		Usage:     "print the script that completes commands in bash, zsh or fish",
		ArgsUsage: "SHELL",
		Description: "Kinds, actors and nodes are completed too, if --data, --server or their variables name a node.\n\nExamples:\n" +
			"   source <(carewire completion bash)\n   source <(carewire completion zsh)\n   carewire completion fish | source",
		Flags: []cli.Flag{output.JSONFlag()},
		Action: func(c *cli.Context) error {
			script, known := scripts[c.Args().First()]
			if !known {
				return cmdline.UsageError(c, fmt.Errorf("SHELL must be bash, zsh or fish, not %q", c.Args().First()))
			}
			if c.Bool("json") {
				return output.JSON(c, map[string]string{"shell": c.Args().First(), "script": script})
			}
			_, err := fmt.Fprint(c.App.Writer, script)
			return err
		},
	}
}

// typedLine is a command line up to the word that is being completed.
type typedLine struct {
	command   *cli.Command // nil before the first one
	choices   []*cli.Command
	flags     map[string]string
	arguments int
	pending   string // the flag whose value is being typed
}

func readTyped(app *cli.App, words []string) typedLine {
	line := typedLine{choices: app.Commands, flags: map[string]string{}}
	for _, word := range words {
		name, value, hasValue := strings.Cut(strings.TrimLeft(word, "-"), "=")
		named := slices.IndexFunc(line.choices, func(c *cli.Command) bool { return c.HasName(word) })
		switch {
		case word == "=": // bash makes it a word of its own
		case line.pending != "":
			line.flags[line.pending], line.pending = word, ""
		case strings.HasPrefix(word, "-") && hasValue:
			line.flags[name] = value
		case strings.HasPrefix(word, "-"):
			if cmdline.TakesValue(app.Commands, line.command, name) {
				line.pending = name
			}
		case named >= 0:
			line.command = line.choices[named]
			line.choices = line.command.Subcommands
		default:
			line.arguments++
		}
	}
	return line
}

// Complete prints the candidates for the last of words, one to a line.
func Complete(ctx context.Context, app *cli.App, words []string) {
	ctx, cancel := context.WithTimeout(ctx, 2*time.Second)
	defer cancel()
	if len(words) == 0 {
		words = []string{""}
	}
	line, unfinished := readTyped(app, words[:len(words)-1]), words[len(words)-1]
	for _, candidate := range line.candidates(ctx, app, unfinished) {
		if strings.HasPrefix(candidate, unfinished) {
			fmt.Println(output.Printable(candidate))
		}
	}
}

func (l typedLine) candidates(ctx context.Context, app *cli.App, unfinished string) []string {
	switch {
	case l.pending == "" && strings.HasPrefix(unfinished, "-"):
		names := []string{"--help"}
		for _, each := range cmp.Or(l.command, &cli.Command{}).Flags {
			names = append(names, "--"+each.Names()[0])
		}
		return names
	case l.pending == "" && len(l.choices) > 0:
		visible := slices.DeleteFunc(slices.Clone(l.choices), func(c *cli.Command) bool { return c.Hidden })
		return api.Each(visible, func(c *cli.Command) string { return c.Name })
	case l.command == nil:
		return nil
	case l.pending == "sort":
		return admin.ActorSorts
	case l.pending == "kind" || l.pending == "node":
		kinds, nodes := l.askKindsAndNodes(ctx, app)
		return map[string][]string{"kind": kinds, "node": nodes}[l.pending]
	case l.pending != "" || l.arguments > 0:
		return nil
	case l.command.ArgsUsage == "SHELL":
		return slices.Sorted(maps.Keys(scripts))
	case strings.Contains(l.command.ArgsUsage, "KIND"):
		return l.askActors(ctx, app, unfinished)
	}
	return nil
}

// ask reads from the node that the line or the environment names. Without one it reads nothing.
func (l typedLine) ask(ctx context.Context, app *cli.App, path string, query url.Values, reply any) {
	set := flag.NewFlagSet("", flag.ContinueOnError)
	for _, each := range l.command.Flags {
		_ = each.Apply(set) // it reads the flag's variable
	}
	for name, value := range l.flags {
		_ = set.Set(name, value)
	}
	c := cli.NewContext(app, set, nil)
	c.Context = ctx
	if node, err := remote.Connect(c); err == nil {
		_, _ = node.Get(path, query, reply)
	}
}

func (l typedLine) askKindsAndNodes(ctx context.Context, app *cli.App) (kinds, nodes []string) {
	var supervisors []api.Supervisor
	l.ask(ctx, app, remote.AdminPath("supervision"), url.Values{"actors": {"0"}}, &supervisors)
	for _, supervisor := range supervisors {
		nodes = append(nodes, supervisor.Node)
		kinds = api.Each(supervisor.Kinds, func(kind api.SupervisedKind) string { return kind.Kind })
	}
	return kinds, nodes
}

func (l typedLine) askActors(ctx context.Context, app *cli.App, unfinished string) []string {
	if !strings.Contains(unfinished, "/") {
		kinds, _ := l.askKindsAndNodes(ctx, app)
		return api.Each(kinds, func(kind string) string { return kind + "/" })
	}
	address, _ := cluster.ParseAddress(unfinished)
	var actors []api.Actor
	l.ask(ctx, app, remote.AdminPath("actors"), url.Values{"kind": {address.Kind}, "id": {address.ID}, "limit": {"200"}}, &actors)
	return api.Each(actors, func(a api.Actor) string { return cluster.Address{Kind: a.Kind, ID: a.ID}.String() })
}
