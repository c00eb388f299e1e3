package main

import (
	"context"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/internal/routine"
	"github.com/carewire/carewire/persistence"
	"github.com/carewire/carewire/transport/edge"
)

// demoMarker is the file that keeps serve out of a demo's folder.
const demoMarker = "demo"

// demo is what the features' seeds share.
type demo struct {
	*server
	// addresses are label and address pairs for the banner.
	addresses [][2]string
	// notes are further paragraphs for the banner.
	notes []string
}

func demoCommand() *cli.Command {
	flags := append(serveFlags(), demoOfficeFlag())
	for _, flag := range flags {
		demoDefault(flag)
	}
	return &cli.Command{
		Name:        "demo",
		Usage:       "run a node with fictional sample people, on this machine only",
		Description: "Example:\n   carewire demo",
		Flags:       flags,
		Action: func(c *cli.Context) error {
			if err := keepToLoopback(c); err != nil {
				return err
			}
			if err := claimDemoFolder(c.String("data")); err != nil {
				return err
			}
			return runServer(c, &demo{})
		},
	}
}

func isListenFlag(name string) bool { return strings.HasSuffix(name, "listen") }

// demoDefault changes one of serve's defaults to the demo's.
func demoDefault(flag cli.Flag) {
	defaults := map[string]string{"data": "carewire-demo", "http-listen": "127.0.0.1:8080", "log-level": "warn", "log-format": "text"}
	switch flag := flag.(type) {
	case *cli.StringFlag:
		if value, ok := defaults[flag.Name]; ok {
			flag.Value = value
		} else if isListenFlag(flag.Name) && strings.HasPrefix(flag.Value, ":") {
			flag.Value = "127.0.0.1" + flag.Value
		}
	case *cli.StringSliceFlag:
		if flag.Name == "listen" {
			flag.Value = cli.NewStringSlice("127.0.0.1:8443")
		}
	}
}

// keepToLoopback refuses a listener that another machine could reach, because
// the sample people's password is public.
func keepToLoopback(c *cli.Context) error {
	for _, flag := range c.Command.Flags {
		name := flag.Names()[0]
		if !isListenFlag(name) {
			continue
		}
		addresses := []string{c.String(name)}
		if _, many := flag.(*cli.StringSliceFlag); many {
			addresses = c.StringSlice(name)
		}
		for _, address := range addresses {
			host, port, _ := net.SplitHostPort(address)
			if address != off && address != "" && !isLoopback(host) {
				return fmt.Errorf("the demo listens on loopback only; give --%s 127.0.0.1:%s, or use `carewire serve`", name, port)
			}
		}
	}
	return nil
}

func isDemoFolder(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, demoMarker))
	return err == nil
}

func claimDemoFolder(dir string) error {
	if isDemoFolder(dir) {
		return nil
	}
	if isNodeFolder(dir) {
		return fmt.Errorf("%s holds the data of `carewire serve`; give the demo a folder of its own with --data", dir)
	}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return fmt.Errorf("%w; name a folder you can write to with --data", err)
	}
	return persistence.WriteFile(filepath.Join(dir, demoMarker), []byte("This folder holds sample data with a public password.\n"), 0o600)
}

// open adds the sample data, and tells the user what to try.
func (d *demo) open(ctx context.Context, s *server) error {
	d.server = s
	if s.flags.String("join") != "" {
		return nil // the cluster's first node has the sample data, and has said what to try
	}
	for s.node.Ready() != nil {
		if !routine.Sleep(ctx, 20*time.Millisecond) {
			return nil
		}
	}
	if s.edge.HTTP != nil {
		d.addresses = append(d.addresses, [2]string{"HTTP", d.baseURL()})
	}
	for _, address := range s.edge.HTTPS {
		d.addresses = append(d.addresses, [2]string{"HTTPS", "https://" + edge.Dialable(address)})
	}
	seeds := []func(context.Context, *demo) error{seedPeople}
	for _, f := range features {
		if f.seed != nil {
			seeds = append(seeds, f.seed)
		}
	}
	for _, seed := range seeds {
		if err := seed(ctx, d); err != nil && ctx.Err() == nil {
			return fmt.Errorf("add the sample data: %w", err)
		}
	}
	return d.printBanner(s.flags.App.Writer)
}

// baseURL is where a browser reaches the demo, with no certificate warning if it can.
func (d *demo) baseURL() string {
	if d.edge.HTTP != nil {
		return "http://" + edge.Dialable(d.edge.HTTP)
	}
	return d.edge.URL().String()
}

func (d *demo) printBanner(w io.Writer) error {
	table := newTable(w)
	fmt.Fprint(table, "The Carewire demo is running. Everyone in it is fictional. Ctrl-C stops it.\n\n")
	for _, address := range d.addresses {
		fmt.Fprintf(table, "  %s\t%s\n", address[0], address[1])
	}
	fmt.Fprintf(table, "\nSign in with the password %s as:\n\n", demoPassword)
	for _, person := range samplePeople {
		fmt.Fprintf(table, "  %s\t%s %s\t%s\t%s\n", person.username, person.firstname, person.lastname, person.role, person.userID)
	}
	for _, note := range d.notes {
		fmt.Fprintf(table, "\n%s\n", note)
	}
	fmt.Fprintf(table, "\nTry this in two more terminals:\n\n"+
		"  echo %[3]s | %[1]s listen erika --password-stdin --data %[2]s\n"+
		"  %[1]s notify %[4]s c-1001 'Your visit moved to 10:30' --data %[2]s\n\n",
		shellWord(os.Args[0]), shellWord(d.dir), demoPassword, demoOrganization)
	return table.Flush()
}

func shellWord(text string) string {
	if !strings.ContainsAny(text, " \t'\"\\$&|;<>()*?#~`!{}[]") {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}
