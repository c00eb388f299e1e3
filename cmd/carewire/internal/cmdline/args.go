// Package cmdline is how every command reads its command line: flags in any
// place and from the environment, counted arguments, and the flags that several
// commands share.
package cmdline

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

// Prepare gives every command and flag of app what they all have in common.
func Prepare(app *cli.App) {
	app.Action, app.OnUsageError = chooseCommand, onUsageError
	prepareAll("", app.Commands)
}

func prepareAll(parent string, commands []*cli.Command) {
	for _, command := range commands {
		path := strings.TrimSpace(parent + " " + command.Name)
		command.OnUsageError = onUsageError
		if len(command.Subcommands) > 0 {
			command.Action = chooseCommand
			prepareAll(path, command.Subcommands)
			continue
		}
		command.HideHelpCommand = true // or "help" could not be an argument
		command.Before = checkArguments
		for _, flag := range command.Flags {
			fields := reflect.ValueOf(flag).Elem() // flag.Names would run a regular expression for each
			fields.FieldByName("EnvVars").Set(reflect.ValueOf([]string{variableOf(path, fields.FieldByName("Name").String())}))
		}
	}
}

// homonyms are the flags that a server has too, with another meaning.
var homonyms = map[string][]string{
	"actors list": {"node"},
	"actors top":  {"node"},
	"org add":     {"name", "phone", "time-zone"},
	"org set":     {"name", "phone", "time-zone", "org-token"},
	"user set":    {"language", "phone", "time-zone"},
}

// variableOf has the command in its name if a server's variable would else change what the command does.
func variableOf(command, flag string) string {
	if slices.Contains(homonyms[command], flag) {
		flag = command + " " + flag
	}
	return "CAREWIRE_" + strings.ToUpper(strings.NewReplacer("-", "_", " ", "_").Replace(flag))
}

// checkArguments holds a command to its ArgsUsage, such as "ID [NAME]" or "FILE...".
func checkArguments(c *cli.Context) error {
	usage := strings.Fields(c.Command.ArgsUsage)
	for i, name := range usage {
		if c.Args().Get(i) == "" && !strings.HasPrefix(name, "[") { // a script's variable may be unset
			return UsageError(c, fmt.Errorf("%s is missing", name))
		}
	}
	if c.NArg() > len(usage) && !strings.Contains(c.Command.ArgsUsage, "...") {
		return UsageError(c, fmt.Errorf("%q is one argument too many", c.Args().Get(len(usage))))
	}
	return nil
}

// UsageError points from a mistake to the command's help.
func UsageError(c *cli.Context, err error) error {
	return fmt.Errorf("%w; see `%s --help`", err, c.Command.HelpName)
}

func onUsageError(c *cli.Context, err error, _ bool) error { return UsageError(c, err) }

// chooseCommand is the action of a group of commands.
func chooseCommand(c *cli.Context) error {
	if c.NArg() > 0 {
		return UsageError(c, fmt.Errorf("there is no command %q", c.Args().First()))
	}
	if c.Command.Name == c.App.Name {
		return cli.ShowAppHelp(c)
	}
	return cli.ShowSubcommandHelp(c)
}

// FlagsFirst reorders a command line to command, flags, arguments, which is
// the only order that urfave/cli reads.
func FlagsFirst(app *cli.App, args []string) []string {
	path, choices := args[:1:1], app.Commands
	var leaf *cli.Command
	var flags, arguments []string
	for rest := args[1:]; len(rest) > 0; rest = rest[1:] {
		word := rest[0]
		named := slices.IndexFunc(choices, func(c *cli.Command) bool { return c.HasName(word) })
		switch {
		case word == "--":
			arguments, rest = append(arguments, rest[1:]...), rest[len(rest)-1:]
		case len(word) > 1 && word[0] == '-':
			flags = append(flags, word)
			if TakesValue(app.Commands, leaf, strings.TrimLeft(word, "-")) {
				if len(rest) == 1 {
					return append(path, flags...) // urfave/cli reports the missing value
				}
				flags, rest = append(flags, rest[1]), rest[1:]
			}
		case named >= 0 && len(arguments) == 0:
			leaf = choices[named]
			path, choices = append(path, word), leaf.Subcommands
		default:
			arguments = append(arguments, word)
		}
	}
	if len(choices) > 0 && len(arguments) > 0 {
		return slices.Concat(path, arguments) // not a command; the flags would only hide that
	}
	if len(arguments) > 0 {
		flags = append(flags, "--")
	}
	return slices.Concat(path, flags, arguments)
}

// TakesValue looks for a flag in the command reached so far and all below it.
func TakesValue(commands []*cli.Command, reached *cli.Command, name string) bool {
	if reached != nil {
		for _, flag := range reached.Flags {
			if slices.Contains(flag.Names(), name) {
				return flag.(cli.DocGenerationFlag).TakesValue()
			}
		}
		commands = reached.Subcommands
	}
	return slices.ContainsFunc(commands, func(c *cli.Command) bool { return TakesValue(nil, c, name) })
}

// ShellWord quotes text for a command line that is printed, if it needs that.
func ShellWord(text string) string {
	if !strings.ContainsAny(text, " \t'\"\\$&|;<>()*?#~`!{}[]") {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}
