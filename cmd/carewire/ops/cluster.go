package ops

import (
	"errors"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/cmd/carewire/internal/cmdline"
	"github.com/carewire/carewire/cmd/carewire/internal/output"
	"github.com/carewire/carewire/cmd/carewire/internal/remote"
	"github.com/carewire/carewire/transport/api"
)

// Cluster returns `carewire cluster`.
func Cluster() *cli.Command {
	return &cli.Command{
		Name:  "cluster",
		Usage: "manage the cluster's nodes",
		Subcommands: []*cli.Command{{
			Name:        "status",
			Usage:       "show the leader, all nodes with their releases, and the cluster's level",
			Description: "Example:\n   carewire cluster status --data DIR",
			Flags:       remote.Flags(),
			Action:      remote.Action(clusterStatus),
		}, {
			Name:  "token",
			Usage: "print a token with which nodes can join",
			Description: "Whoever has the token can read all data, so treat it as a password.\n\nExample:\n" +
				"   carewire serve --data DIR2 --cluster-listen 192.0.2.2:7946 \\\n" +
				"       --join 192.0.2.1:7946 --join-token \"$(carewire cluster token --data DIR)\"",
			Flags:  remote.Flags(&cli.DurationFlag{Name: "ttl", Value: time.Hour, Usage: "how long the token works"}),
			Action: remote.Action(clusterToken),
		}, {
			Name:        "remove",
			Usage:       "take a node out of the cluster for good",
			ArgsUsage:   "NAME",
			Description: "A node that still runs stops. Its folder holds all data: delete it once 'cluster status'\nshows that the others are whole.\n\nExample:\n   carewire cluster remove node3 --data DIR",
			Flags:       remote.Flags(),
			Action:      remote.Action(clusterRemove),
		}, {
			Name:        "snapshot",
			Usage:       "have a node take a snapshot and shorten its log now",
			Description: "Example:\n   carewire cluster snapshot --data DIR",
			Flags:       remote.Flags(),
			Action: remote.Action(func(c *cli.Context, node *remote.Node) error {
				return showReplica(c, node, http.MethodPost, "snapshot")
			}),
		}, {
			Name:        "digest",
			Usage:       "print a hash of a node's whole store",
			Description: "Nodes of a quiet cluster have the same digest.\n\nExample:\n   carewire cluster digest --data DIR",
			Flags:       remote.Flags(),
			Action: remote.Action(func(c *cli.Context, node *remote.Node) error {
				return showReplica(c, node, http.MethodGet, "digest")
			}),
		}, {
			Name:  "verify",
			Usage: "have a node read all that it stores now, and mend what is damaged",
			Description: "Each node also does this by itself. The command waits for the whole pass, which reads 32 MiB\n" +
				"a second. It exits with 1 if the pass finds damage or does not finish.\n\nExample:\n" +
				"   carewire cluster verify --data DIR",
			Flags:  remote.Flags(),
			Action: remote.Action(clusterVerify),
		}, {
			Name:  "scrub",
			Usage: "have every node clear its disk of deleted and overwritten data",
			Description: "Erasing a person does this by itself. Each node begins after its --scrub-delay.\n\nExamples:\n" +
				"   carewire cluster scrub --data DIR\n   carewire cluster scrub --status --data DIR",
			Flags:  remote.Flags(&cli.BoolFlag{Name: "status", Usage: "only show whether the node has yet to do so"}),
			Action: remote.Action(clusterScrub),
		}, {
			Name:  "recover",
			Usage: "make a stopped node a cluster of one, after damage or after quorum is lost for good",
			Description: "It saves all that is whole in the store, the snapshot and the log, and says what is lost.\n" +
				"Writes that only the lost nodes had are gone, so choose the survivor with the highest\n" +
				"APPLIED in 'cluster status'. Other nodes join again with empty folders.\n\nExample:\n" +
				"   carewire cluster recover --data DIR",
			Flags: []cli.Flag{
				&cli.StringFlag{Name: "data", Usage: "the data `DIR` of the stopped node"},
				cmdline.KeyFileFlag("`FILE` with the node's key, if it has one"),
				&cli.BoolFlag{Name: "force", Usage: "go on although the other nodes have a leader, and so make a second cluster"},
				output.JSONFlag(),
			},
			Action: clusterRecover,
		}},
	}
}

func clusterStatus(c *cli.Context, node *remote.Node) error {
	var status api.ClusterStatus
	if err := node.Call(http.MethodGet, remote.AdminPath("cluster"), nil, &status); err != nil {
		return err
	}
	if c.Bool("json") {
		return output.JSON(c, status)
	}
	if status.Leader == "" {
		fmt.Fprintln(c.App.ErrWriter, "This node has no quorum, and cannot tell which others are alive.")
	}
	const heading = "NAME\tADDRESS\tLEADER\tALIVE\tVOTER\tAPPLIED\tLOW DISK\tRELEASE\tFORMAT\tHEALING"
	err := output.List(c, status.Nodes, heading, func(n api.ClusterNode) []any {
		release, format := n.Release, fmt.Sprint(n.Format)
		if n.Format == 0 {
			release, format = "unknown", ""
		} else if n.Format == 1 && release == "" {
			release = "too old to say"
		}
		return []any{n.Name, n.Address, n.Name == status.Leader, n.Alive, n.Voter, n.Applied, n.LowDisk, release, format, n.Healing}
	})
	// Not on standard output, where a script takes each line for a node.
	fmt.Fprintln(c.App.ErrWriter, describeLevel(status))
	return err
}

func describeLevel(status api.ClusterStatus) string {
	if status.Level == 0 {
		return "This node's release is too old to report releases or the level, so the cluster is at level 1."
	}
	text := fmt.Sprintf("The cluster is at level %d.", status.Level)
	if slices.ContainsFunc(status.Nodes, func(n api.ClusterNode) bool { return n.Format > status.Level }) {
		text += " It rises once every node runs a release of a newer format."
	}
	if slices.ContainsFunc(status.Nodes, func(n api.ClusterNode) bool { return n.Name == status.Leader && n.Format == 1 }) {
		text += "\nThe leader is too old to pass on the others' releases; ask each node for its own."
	}
	return text
}

func clusterToken(c *cli.Context, node *remote.Node) error {
	if c.Duration("ttl") < time.Second {
		return errors.New("--ttl must be a second or more, such as 30m")
	}
	var token api.JoinToken
	wanted := api.JoinTokenRequest{Seconds: int(c.Duration("ttl").Seconds())}
	if err := node.Call(http.MethodPost, remote.AdminPath("cluster", "token"), wanted, &token); err != nil {
		return err
	}
	if c.Bool("json") {
		return output.JSON(c, token)
	}
	_, err := fmt.Fprintln(c.App.Writer, output.Printable(token.Token))
	return err
}

func clusterRemove(c *cli.Context, node *remote.Node) error {
	name := c.Args().First()
	if err := node.Call(http.MethodDelete, remote.AdminPath("cluster", "nodes", name), nil, nil); err != nil {
		return err
	}
	return output.Record(c, map[string]string{"removed": name}, "REMOVED", name)
}

func showReplica(c *cli.Context, node *remote.Node, method, action string) error {
	var replica api.Replica
	if err := node.Call(method, remote.AdminPath("cluster", action), nil, &replica); err != nil {
		return err
	}
	return output.Record(c, replica, "NODE", replica.Node, "DIGEST", replica.Digest)
}

func clusterScrub(c *cli.Context, node *remote.Node) error {
	method := http.MethodPost
	if c.Bool("status") {
		method = http.MethodGet
	}
	var status api.ScrubStatus
	if err := node.Call(method, remote.AdminPath("cluster", "scrub"), nil, &status); err != nil {
		return err
	}
	return output.Record(c, status, "NODE", status.Node, "PENDING", status.Pending)
}
