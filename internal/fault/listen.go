package fault

import (
	"errors"
	"fmt"
	"syscall"
)

// ExplainListen adds the remedy to the error of binding an address, if there is one.
func ExplainListen(flag, address string, err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, syscall.EADDRINUSE):
		return fmt.Errorf("%s is already in use; stop what listens there, or choose another address with --%s", address, flag)
	}
	return fmt.Errorf("%w; give --%s an address of this machine, as HOST:PORT or :PORT", err, flag)
}
