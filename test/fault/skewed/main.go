// Skewed is `carewire serve` with a clock that the fault suite can set. The file
// that $CLOCK_OFFSET_FILE names holds how far it is ahead, such as 9600h or -9600h.
package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"reflect"
	"strings"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/cmd/carewire/node"
	"github.com/carewire/carewire/internal/routine"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()

	flags, readConfig := node.Flags(node.DefaultConfig(""), "info", "json")
	for _, flag := range flags {
		variable := "CAREWIRE_" + strings.ToUpper(strings.ReplaceAll(flag.Names()[0], "-", "_"))
		reflect.ValueOf(flag).Elem().FieldByName("EnvVars").Set(reflect.ValueOf([]string{variable}))
	}
	serve := &cli.Command{Name: "serve", Flags: flags, Action: func(c *cli.Context) error {
		cfg, err := readConfig(c)
		if err != nil {
			return err
		}
		cfg.Cluster.Now = clockFrom(ctx, os.Getenv("CLOCK_OFFSET_FILE"))
		return node.Run(ctx, cfg, nil)
	}}
	if err := (&cli.App{Commands: []*cli.Command{serve}}).RunContext(ctx, os.Args); err != nil {
		fmt.Fprintln(os.Stderr, "carewire:", err)
		node.RestartIfAsked(ctx, err)
		os.Exit(1)
	}
}

func clockFrom(ctx context.Context, path string) func() time.Time {
	var offset atomic.Int64
	go func() {
		for routine.Sleep(ctx, 50*time.Millisecond) {
			text, _ := os.ReadFile(path) // without an offset, the clock stays as it is
			if read, err := time.ParseDuration(string(text)); err == nil {
				offset.Store(int64(read))
			}
		}
	}()
	return func() time.Time {
		if ahead := time.Duration(offset.Load()); ahead != 0 {
			return time.Now().Add(ahead).Round(0) // no jump moves the monotonic reading
		}
		return time.Now()
	}
}
