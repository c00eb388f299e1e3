package cluster

import (
	"context"
	"crypto/tls"
	"fmt"
	"log/slog"
	"net"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	protocluster "github.com/asynkron/protoactor-go/cluster"
	"github.com/asynkron/protoactor-go/remote"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"
)

// startSystem starts Proto.Actor: the actor system, its remote and its cluster.
func (n *Node) startSystem() error {
	n.system = actor.NewActorSystem(actor.WithLoggerFactory(func(*actor.ActorSystem) *slog.Logger {
		return slog.New(redacting{n.log.Handler()})
	}))
	// Process ids would otherwise repeat after a restart, and a late reply could
	// reach the wrong caller.
	n.system.ProcessRegistry.SequenceID = uint64(time.Now().UnixNano())
	n.supervised = n.system.Root.Copy().WithGuardian(supervisor{})

	address, err := net.ResolveTCPAddr("tcp", "127.0.0.1:0")
	if err != nil {
		return err
	}
	link := remote.Configure(address.IP.String(), address.Port,
		remote.WithServerOptions(grpc.Creds(credentials.NewTLS(&tls.Config{MinVersion: tls.VersionTLS13}))))

	started := make(chan error, 1)
	config := protocluster.Configure("carewire", provider{started}, lookup{n}, link)
	config.GossipInterval = 100 * 365 * 24 * time.Hour // gossip would block members by itself
	n.proto = protocluster.New(n.system, config)
	go func() {
		// StartMember panics if it cannot listen, and sleeps a second after it is done.
		defer func() {
			if reason := recover(); reason != nil {
				started <- fmt.Errorf("start the cluster listener: %v", reason)
			}
		}()
		n.proto.StartMember()
	}()
	if err := <-started; err != nil {
		return err
	}
	gateway, err := n.supervised.SpawnNamed(actor.PropsFromFunc(n.receiveRemote), gatewayName)
	n.topology.Store(&topology{members: []*member{{name: n.Name(), gateway: gateway}}})
	n.proto.MemberList.UpdateClusterTopology(protocluster.Members{{Id: n.Name(), Host: "127.0.0.1"}})
	return err
}

func (n *Node) stopSystem() {
	n.proto.Gossip.Shutdown()
	n.system.Shutdown()
	n.proto.Remote.Shutdown(false)
}

// provider is the Proto.Actor ClusterProvider. Membership comes from the log,
// so all it has to do is say when Proto.Actor is ready to be told.
type provider struct{ started chan<- error }

func (p provider) StartMember(*protocluster.Cluster) error {
	p.started <- nil
	return nil
}

func (provider) StartClient(*protocluster.Cluster) error { return nil }
func (provider) Shutdown(bool) error                     { return nil }

// redacting passes on Proto.Actor's log at debug level, and without its
// attributes, because those include whole messages.
type redacting struct{ next slog.Handler }

func (h redacting) Enabled(ctx context.Context, level slog.Level) bool {
	return level >= slog.LevelInfo && h.next.Enabled(ctx, slog.LevelDebug)
}

func (h redacting) Handle(ctx context.Context, record slog.Record) error {
	return h.next.Handle(ctx, slog.NewRecord(record.Time, slog.LevelDebug, record.Message, record.PC))
}

func (h redacting) WithAttrs([]slog.Attr) slog.Handler { return h }
func (h redacting) WithGroup(string) slog.Handler      { return h }
