// Package courier takes the office's outbox to Carewire. A message leaves the
// outbox only once Carewire has answered it, so it may be sent twice, and each
// kind is sent in a way that makes that harmless.
package courier

import (
	"context"
	"errors"
	"log/slog"
	"math/rand/v2"
	"net/http"
	"strings"
	"sync/atomic"
	"time"

	"github.com/carewire/carewire/office"
)

const (
	batchSize = 50

	shortestPause = 250 * time.Millisecond
	longestPause  = 15 * time.Second

	heldBack = "Held back, because the client's or the relative's id has had another name. Say on that person's page who it is."
)

// Courier delivers one office's messages, each person's in order.
type Courier struct {
	Office   *office.Office
	Carewire *Client
	Log      *slog.Logger

	trouble atomic.Pointer[string]
}

// Trouble says why messages are waiting, or is empty if nothing is in the way.
func (c *Courier) Trouble() string {
	if text := c.trouble.Load(); text != nil {
		return *text
	}
	return ""
}

// Run delivers until ctx ends.
func (c *Courier) Run(ctx context.Context) {
	for pause := shortestPause; ctx.Err() == nil; {
		var retry <-chan time.Time
		if err := c.Deliver(ctx); err == nil {
			c.trouble.Store(nil)
			pause = shortestPause
		} else if ctx.Err() == nil {
			if c.trouble.Swap(new(err.Error())) == nil {
				c.Log.Warn("messages for Carewire have to wait", "error", err)
			}
			retry = time.After(pause/2 + rand.N(pause/2))
			pause = min(2*pause, longestPause)
		}
		select {
		case <-ctx.Done():
		case <-retry:
		case <-c.Office.Posted():
		}
	}
}

// Deliver goes through the outbox once, and returns why something was left in it.
func (c *Courier) Deliver(ctx context.Context) (obstacle error) {
	held := map[string]bool{} // people whose later messages must not overtake
	for after := ""; ; {
		messages, err := c.Office.Waiting(after, batchSize)
		if err != nil || len(messages) == 0 {
			return errors.Join(obstacle, err)
		}
		after = messages[len(messages)-1].ID
		receipts, err := c.send(ctx, messages, held)
		if settleErr := c.Office.Settle(receipts); settleErr != nil {
			return settleErr
		}
		if err != nil {
			obstacle = err
			if !errors.Is(err, errServer) {
				return err
			}
		}
	}
}

// send stops at an obstacle that every message would meet. A failure of the
// server may be due to one message, and holds up only that person.
func (c *Courier) send(ctx context.Context, messages []office.Message, held map[string]bool) (receipts []office.Receipt, obstacle error) {
	doubted, err := c.Office.Doubted()
	if err != nil {
		return nil, err
	}
	for _, message := range messages {
		if held[message.UserID] {
			continue
		}
		if message.Discloses(doubted) {
			receipts = append(receipts, office.Receipt{MessageID: message.ID, Refusal: heldBack})
			continue
		}
		registration, err := c.Carewire.send(ctx, message)
		receipt := office.Receipt{MessageID: message.ID, Registration: registration}
		if refused, ok := errors.AsType[refusal](err); ok {
			c.Log.Warn("Carewire refused a message; the desk's outbox says why", "message", message.ID)
			receipt.Refusal = refused.Error()
			if message.Registration != nil && refused.status == http.StatusConflict && strings.Contains(refused.description, "samePerson") {
				receipt.Refusal, receipt.OtherName, doubted[message.UserID] = office.OtherName, true, true
			}
		} else if errors.Is(err, errServer) {
			held[message.UserID], obstacle = true, err
			continue
		} else if err != nil {
			return receipts, err
		} else if message.Registration != nil {
			delete(doubted, message.UserID)
		}
		receipts = append(receipts, receipt)
	}
	return receipts, obstacle
}
