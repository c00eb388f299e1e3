package ops

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/url"
	"strconv"
	"time"

	"github.com/coder/websocket"
	"github.com/coder/websocket/wsjson"
	"github.com/urfave/cli/v2"

	"github.com/carewire/carewire/actors/model"
	"github.com/carewire/carewire/cmd/carewire/internal/cmdline"
	"github.com/carewire/carewire/cmd/carewire/internal/output"
	"github.com/carewire/carewire/cmd/carewire/internal/remote"
	"github.com/carewire/carewire/internal/routine"
	"github.com/carewire/carewire/transport/api"
	"github.com/carewire/carewire/transport/push"
)

// Listen returns `carewire listen`. It signs in through the demo's client
// by default, and its example has the demo's password.
func Listen(sampleClient, samplePassword string) *cli.Command {
	return &cli.Command{
		Name:      "listen",
		Usage:     "sign in as a person, and print their notifications as an app would get them",
		ArgsUsage: "[USERNAME]",
		Description: "It acknowledges what it prints, and reconnects by itself. Without USERNAME, --token is the person's.\n\nExample:\n" +
			"   echo " + samplePassword + " | carewire listen erika --password-stdin --data carewire-demo",
		Flags: remote.Flags(
			cmdline.PasswordFlag(),
			&cli.StringFlag{Name: "client", Value: sampleClient, Usage: "the `ID` of a public client with the password grant"},
			&cli.Uint64Flag{Name: "after", Usage: "replay from after this `SEQ`", DefaultText: "the last one acknowledged"},
			&cli.IntFlag{Name: "count", Usage: "stop after `N` notifications", DefaultText: "never"},
		),
		Action: remote.Action(listen),
	}
}

// listener is a client of the notifications socket.
type listener struct {
	cli      *cli.Context
	node     *remote.Node
	password string
	after    *uint64
	printed  int
	greeted  bool // the server said hello on the last connection
}

func listen(c *cli.Context, node *remote.Node) (err error) {
	l := &listener{cli: c, node: node}
	if c.IsSet("after") {
		l.after = new(c.Uint64("after"))
	}
	switch {
	case c.NArg() > 0:
		if l.password, err = cmdline.ReadPassword(c); err != nil {
			return err
		}
		if err := l.signIn(); err != nil {
			return err
		}
		defer l.signOut()
	case node.Token == "":
		return cmdline.UsageError(c, errors.New("USERNAME or --token is missing"))
	}
	return l.run()
}

func (l *listener) signIn() error {
	form := url.Values{
		"grant_type": {model.GrantPassword},
		"client_id":  {l.cli.String("client")},
		"username":   {l.cli.Args().First()},
		"password":   {l.password},
	}
	var reply api.TokenResponse
	if err := l.node.Exchange(http.MethodPost, "/oauth/token", "application/x-www-form-urlencoded", []byte(form.Encode()), &reply); err != nil {
		return fmt.Errorf("sign in through the client %q: %w", l.cli.String("client"), err)
	}
	l.node.Token = reply.AccessToken
	return nil
}

// signOut keeps the person's list of sign-ins short. If it fails, the sign-in expires.
func (l *listener) signOut() {
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Second)
	defer cancel()
	l.node.Context = ctx
	_ = l.node.Call(http.MethodDelete, "/oauth/logout", nil, nil)
}

func (l *listener) run() error {
	const shortest, longest = 250 * time.Millisecond, 15 * time.Second
	worked := false
	for pause := shortest; ; pause = min(2*pause, longest) {
		l.greeted = false
		err := l.receive(l.cli.Context)
		if l.greeted {
			pause, worked = shortest, true
		}
		switch code := websocket.CloseStatus(err); {
		case err == nil || l.cli.Err() != nil:
			return nil // Ctrl-C is how listening ends
		case code == push.CloseSignIn && l.password != "":
			if err := l.signIn(); err != nil {
				return err
			}
		case !push.Reconnect(code):
			refusal, _ := errors.AsType[websocket.CloseError](err)
			return errors.New(refusal.Reason)
		case !worked:
			return fmt.Errorf("the socket cannot be opened (%w); %s", err, l.node.Hint)
		}
		fmt.Fprintln(l.cli.App.ErrWriter, "Offline. Reconnecting…")
		if !routine.Sleep(l.cli.Context, pause/2+rand.N(pause)) {
			return nil
		}
	}
}

// receive serves one connection. It returns nil when --count is reached.
func (l *listener) receive(ctx context.Context) error {
	address := l.node.Base + "/api/v1/notifications/ws"
	if l.after != nil {
		address += "?after=" + strconv.FormatUint(*l.after, 10)
	}
	conn, _, err := websocket.Dial(ctx, address, &websocket.DialOptions{HTTPClient: l.node.HTTP})
	if err != nil {
		return err
	}
	defer func() { _ = conn.Close(websocket.StatusNormalClosure, "") }()
	conn.SetReadLimit(8 << 20)
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	go keepAlive(ctx, conn)

	if err := wsjson.Write(ctx, conn, map[string]string{"type": "auth", "token": l.node.Token}); err != nil {
		return err
	}
	for !l.cli.IsSet("count") || l.printed < l.cli.Int("count") {
		var frame push.Frame
		if err := wsjson.Read(ctx, conn, &frame); err != nil {
			return err
		}
		l.print(frame)
		if frame.Type == "notification" || frame.Type == "retracted" && (l.after == nil || frame.Seq > *l.after) {
			l.after = &frame.Seq
			if err := wsjson.Write(ctx, conn, map[string]any{"type": "ack", "seq": frame.Seq}); err != nil {
				return err
			}
		}
	}
	return nil
}

// keepAlive closes a connection that has died without a word.
func keepAlive(ctx context.Context, conn *websocket.Conn) {
	const interval = 30 * time.Second
	for routine.Sleep(ctx, interval) {
		wait, cancel := context.WithTimeout(ctx, interval)
		err := conn.Ping(wait)
		cancel()
		if err != nil && ctx.Err() == nil {
			_ = conn.CloseNow()
		}
	}
}

func (l *listener) print(frame push.Frame) {
	var line string
	switch frame.Type {
	case "hello":
		l.greeted = true
		line = "Listening. Press Ctrl-C to stop."
	case "notification":
		l.printed++
		line = fmt.Sprintf("#%d  %s  %s", frame.Seq, output.Cell(frame.Notification.CreationDate), frame.Notification.Subject)
		if frame.Notification.Description != "" {
			line += ": " + frame.Notification.Description
		}
		if *frame.Replay {
			line += "  (missed while away)"
		}
	case "gap":
		line = fmt.Sprintf("Notifications before #%d are past retention.", frame.Next)
	case "error":
		line = frame.Description
	default:
		line = fmt.Sprintf("#%d  %s", frame.Seq, frame.Type)
	}
	if l.cli.Bool("json") {
		text, _ := json.Marshal(frame) // it was JSON a moment ago
		line = string(text)
	}
	fmt.Fprintln(l.cli.App.Writer, output.Printable(line))
}
