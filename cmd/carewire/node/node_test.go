package node_test

import (
	"errors"
	"log/slog"
	"net/http"
	"net/netip"
	"os"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/carewire/carewire/cluster/clustertest"
	"github.com/carewire/carewire/cmd/carewire/node"
	"github.com/carewire/carewire/transport/edge"
)

// alone is the defaults with one listener, on a free port of loopback.
func alone(t *testing.T) node.Config {
	cfg := node.DefaultConfig(t.TempDir())
	cfg.Log = slog.New(slog.NewTextHandler(t.Output(), nil))
	cfg.Edge = edge.Config{HTTP: "127.0.0.1:0"}
	cfg.Cluster.Listen, cfg.Calls.SIPListen, cfg.TURN.Listen = node.Off, node.Off, node.Off
	cfg.Media.Address = netip.MustParseAddr("127.0.0.1")
	return cfg
}

func TestStartsWithoutACommandLine(t *testing.T) {
	n, err := node.Start(t.Context(), alone(t))
	if err != nil {
		t.Fatal(err)
	}
	ready := func() error {
		response, err := http.Get(n.Edge.URL().String() + "/readyz")
		if err != nil {
			return err
		}
		defer response.Body.Close()
		if response.StatusCode != http.StatusOK {
			return errors.New(response.Status)
		}
		return nil
	}
	clustertest.Eventually(t, ready)

	if err := n.Close(); err != nil {
		t.Fatal(err)
	}
	if ready() == nil {
		t.Error("the node still answers after Close")
	}
}

func TestRefusesABadSettingBeforeItStoresAnything(t *testing.T) {
	cfg := alone(t)
	cfg.Calls.RingTimeout = time.Hour
	if _, err := node.Start(t.Context(), cfg); err == nil || !strings.Contains(err.Error(), "--ring-timeout") {
		t.Errorf("got %v, which does not name the flag", err)
	}
	if left, err := os.ReadDir(cfg.Dir); err != nil || len(left) > 0 {
		t.Errorf("the folder holds %v (%v)", left, err)
	}
}

func TestAnEmptyAddressLeavesItsListenerOut(t *testing.T) {
	cfg := alone(t)
	cfg.Cluster.Listen, cfg.MetricsListen, cfg.Calls.SIPListen, cfg.TURN.Listen, cfg.TURN.TLSListen = "", "", "", "", ""
	listening := func() int {
		count := 0
		for fd := range 1024 {
			if accepts, err := syscall.GetsockoptInt(fd, syscall.SOL_SOCKET, syscall.SO_ACCEPTCONN); err == nil && accepts != 0 {
				count++
			}
		}
		return count
	}
	before := listening()
	n, err := node.Start(t.Context(), cfg)
	if err != nil {
		t.Fatal(err)
	}
	defer n.Close()
	if opened := listening() - before; opened > 2 {
		t.Errorf("it has %d listeners, and should have only plain HTTP and the socket in its folder", opened)
	}
}
