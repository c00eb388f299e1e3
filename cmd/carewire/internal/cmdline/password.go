package cmdline

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"unicode/utf8"

	"github.com/urfave/cli/v2"
	"golang.org/x/term"
)

// PasswordFlag declares the flag that [ReadPassword] reads.
func PasswordFlag() cli.Flag {
	return &cli.BoolFlag{Name: "password-stdin", Usage: "read the password from standard input; without it, ask at the terminal"}
}

// ReadPassword gets a password in a way that keeps it out of the process list.
func ReadPassword(c *cli.Context) (string, error) {
	if terminal := int(os.Stdin.Fd()); term.IsTerminal(terminal) {
		fmt.Fprint(os.Stderr, "Password: ")
		defer fmt.Fprintln(os.Stderr)
		typed, err := term.ReadPassword(terminal)
		return string(typed), err
	}
	if err := Need(c, "password-stdin"); err != nil {
		return "", err
	}
	line, _ := bufio.NewReader(io.LimitReader(os.Stdin, 4<<10)).ReadString('\n')
	line = strings.TrimPrefix(strings.TrimRight(line, "\r\n"), "\ufeff")
	if line == "" || !utf8.ValidString(line) {
		return "", errors.New("standard input holds no password; pipe one in as a line of UTF-8")
	}
	return line, nil
}
