package cluster

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"log/slog"
	"net"
	"strconv"
	"sync/atomic"
	"time"

	"github.com/asynkron/protoactor-go/actor"
	protocluster "github.com/asynkron/protoactor-go/cluster"
	"github.com/asynkron/protoactor-go/remote"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/keepalive"
	"google.golang.org/grpc/status"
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

	started := make(chan error, 1)
	config := protocluster.Configure("carewire", provider{n, started}, lookup{n}, n.linkConfig())
	config.GossipInterval = 100 * 365 * 24 * time.Hour // gossip would block members by itself
	n.proto = protocluster.New(n.system, config)
	if n.cfg.Listen == "" { // all that StartMember does besides opening the port
		n.system.ProcessRegistry.Address = n.cfg.Advertise
		n.proto.Remote, n.proto.IdentityLookup = remote.NewRemote(n.system, config.RemoteConfig), config.IdentityLookup
		return cmp.Or(config.ClusterProvider.StartMember(n.proto), <-started)
	}
	go func() {
		// StartMember panics if it cannot listen, and sleeps a second after it is done.
		defer func() {
			if reason := recover(); reason != nil {
				started <- fmt.Errorf("%v; choose another address with --cluster-listen", reason)
			}
		}()
		n.proto.StartMember()
	}()
	return <-started
}

func (n *Node) linkConfig() *remote.Config {
	host, port := splitAddress(n.cfg.Listen)
	credentials := n.network.Credentials()
	link := remote.Configure(host, port,
		remote.WithServerOptions(
			grpc.Creds(credentials),
			grpc.MaxRecvMsgSize(linkBatch*maxEnvelope),
			grpc.KeepaliveEnforcementPolicy(keepalive.EnforcementPolicy{MinTime: time.Second}),
			grpc.KeepaliveParams(keepalive.ServerParameters{Time: 10 * time.Second, Timeout: 5 * time.Second}),
			grpc.UnaryInterceptor(refuseUnary),
			grpc.StreamInterceptor(n.recoverStream)),
		remote.WithDialOptions(
			grpc.WithTransportCredentials(credentials),
			grpc.WithNoProxy(),
			grpc.WithDisableServiceConfig(),
			grpc.WithKeepaliveParams(keepalive.ClientParameters{Time: 10 * time.Second, Timeout: 3 * time.Second}),
			grpc.WithStreamInterceptor(closeQuietly)))
	link.DialOptions = append(link.DialOptions, n.cfg.linkOptions...)
	link.AdvertisedHost = n.cfg.Advertise
	link.MaxRetryCount = 1 // each retry sleeps two seconds
	link.EndpointWriterQueueSize, link.EndpointManagerQueueSize, link.EndpointWriterBatchSize = 1024, 1024, linkBatch
	return link
}

// linkBatch is how many envelopes travel in one gRPC message.
const linkBatch = 128

// splitAddress returns host and port as Proto.Actor joins them again: without
// adding the brackets of an IPv6 address.
func splitAddress(address string) (string, int) {
	_, digits, _ := net.SplitHostPort(address)
	port, _ := strconv.Atoi(digits)
	return address[:max(len(address)-len(digits)-1, 0)], port
}

// refuseUnary stands before Proto.Actor's unary methods, which all panic.
func refuseUnary(context.Context, any, *grpc.UnaryServerInfo, grpc.UnaryHandler) (any, error) {
	return nil, status.Error(codes.Unimplemented, "not served")
}

// recoverStream makes a message that Proto.Actor cannot read cost one link, not the process.
func (n *Node) recoverStream(server any, stream grpc.ServerStream, _ *grpc.StreamServerInfo, handle grpc.StreamHandler) (err error) {
	defer func() {
		if recover() != nil {
			n.log.Error("another node sent a message that cannot be read")
			err = status.Error(codes.InvalidArgument, "unreadable message")
		}
	}()
	return handle(server, stream)
}

// closeQuietly keeps Proto.Actor from taking its own closing of a link for a
// failure. It would then close the link that has replaced it, and so on for as
// long as there is traffic.
func closeQuietly(ctx context.Context, desc *grpc.StreamDesc, conn *grpc.ClientConn, method string, open grpc.Streamer, options ...grpc.CallOption) (grpc.ClientStream, error) {
	stream, err := open(ctx, desc, conn, method, options...)
	return &quietStream{ClientStream: stream}, err
}

type quietStream struct {
	grpc.ClientStream
	closed atomic.Bool
}

func (s *quietStream) CloseSend() error {
	s.closed.Store(true)
	return s.ClientStream.CloseSend()
}

// SendMsg leaves it to RecvMsg to report a broken link. After a failed send
// Proto.Actor would stop the link's writer, but go on giving it messages.
func (s *quietStream) SendMsg(m any) error {
	_ = s.ClientStream.SendMsg(m)
	return nil
}

func (s *quietStream) RecvMsg(m any) error {
	err := s.ClientStream.RecvMsg(m)
	switch {
	case err == nil:
		return nil
	case s.closed.Load():
		return io.EOF
	}
	return status.Error(codes.Unavailable, err.Error()) // never io.EOF, which would leave the link in place
}

func (n *Node) stopSystem() {
	for _, m := range n.topology.Load().members {
		n.dropLink(m)
	}
	n.proto.Gossip.Shutdown()
	n.system.Shutdown()
	if n.cfg.Listen != "" {
		n.proto.Remote.Shutdown(false)
	}
}

func (n *Node) dropLink(to *member) {
	n.system.EventStream.Publish(&remote.EndpointTerminatedEvent{Address: to.gateway.Address})
}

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
