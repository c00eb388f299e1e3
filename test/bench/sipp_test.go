package bench_test

import (
	"bufio"
	"bytes"
	"crypto/md5"
	"crypto/tls"
	"fmt"
	"io"
	"net"
	"net/textproto"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/carewire/carewire/test/harness"
)

type sipAccount struct{ ext, password string }

// shim is a registered TLS connection that a sipp then speaks through, because
// Debian's has no TLS of its own.
type shim struct {
	*tls.Conn
	sipAccount
	reader *bufio.Reader
}

func (e exchange) dial(b *testing.B) *tls.Conn {
	conn, err := tls.DialWithDialer(&net.Dialer{Timeout: harness.Patience}, "tcp", e.address, e.tls)
	harness.Must(b, err)
	return conn
}

var challengePattern = regexp.MustCompile(`realm="(.*?)".*nonce="(.*?)"`)

func register(b *testing.B, e exchange, account sipAccount) *shim {
	conn := e.dial(b)
	s := &shim{conn, account, bufio.NewReader(conn)}
	challenge := challengePattern.FindStringSubmatch(s.register(b, 1, "", "401").Get("WWW-Authenticate"))
	realm, nonce := challenge[1], challenge[2]
	hash := func(parts ...string) string { return fmt.Sprintf("%x", md5.Sum([]byte(strings.Join(parts, ":")))) }
	proof := hash(hash(s.ext, realm, s.password), nonce, hash("REGISTER", "sip:127.0.0.1"))
	s.register(b, 2, fmt.Sprintf("Authorization: Digest username=%q, realm=%q, nonce=%q, uri=\"sip:127.0.0.1\", response=%q\r\n",
		s.ext, realm, nonce, proof), "200")
	return s
}

func (s *shim) register(b *testing.B, sequence int, credentials, want string) textproto.MIMEHeader {
	harness.Must(b, s.SetDeadline(time.Now().Add(harness.Patience)))
	fmt.Fprintf(s, "REGISTER sip:127.0.0.1 SIP/2.0\r\nVia: SIP/2.0/TLS %[1]s;branch=z9hG4bK%[3]d\r\nMax-Forwards: 70\r\n"+
		"From: <sip:%[2]s@127.0.0.1>;tag=shim\r\nTo: <sip:%[2]s@127.0.0.1>\r\nCall-ID: %[2]s\r\nCSeq: %[3]d REGISTER\r\n"+
		"Contact: <sip:%[2]s@%[1]s;transport=tls>\r\nExpires: 3600\r\n%[4]sContent-Length: 0\r\n\r\n", s.LocalAddr(), s.ext, sequence, credentials)
	response := textproto.NewReader(s.reader)
	status, err := response.ReadLine()
	if !strings.HasPrefix(status, "SIP/2.0 "+want) {
		b.Fatalf("REGISTER got %q, want %s: %v", status, want, err)
	}
	header, err := response.ReadMIMEHeader()
	harness.Must(b, err)
	harness.Must(b, s.SetDeadline(time.Time{}))
	return header
}

// answer starts a sipp that takes the calls.
func (s *shim) answer(b *testing.B) *sipp {
	address := harness.Address(b)
	running := s.start(b, "callee.xml", address)
	harness.Eventually(b, func() error {
		conn, err := net.Dial("tcp", address)
		if err == nil {
			go s.carry(conn)
		}
		return err
	})
	return running
}

// call starts a sipp that makes the calls.
func (s *shim) call(b *testing.B, ext string) *sipp {
	listener, err := net.Listen("tcp", harness.Address(b))
	harness.Must(b, err)
	b.Cleanup(func() { _ = listener.Close() })
	go func() {
		if conn, err := listener.Accept(); err == nil {
			s.carry(conn)
		}
	}()
	rate := strconv.Itoa(*callRate)
	return s.start(b, "caller.xml", harness.Address(b), "-s", ext, "-r", rate, "-l", rate, listener.Addr().String())
}

// carry copies both ways until the shim is closed.
func (s *shim) carry(plain net.Conn) {
	defer plain.Close()
	go func() { _, _ = io.Copy(s.Conn, plain) }()
	_, _ = io.Copy(plain, s.reader)
}

type sipp struct {
	*exec.Cmd
	output bytes.Buffer
}

func (s *shim) start(b *testing.B, scenario, address string, more ...string) *sipp {
	host, port, _ := net.SplitHostPort(address)
	_, controlPort, _ := net.SplitHostPort(harness.Address(b))
	patience := harness.Patience + 5*time.Second*time.Duration(*calls)/time.Duration(*callRate)
	args := []string{
		"-sf", harness.Path(b, "test", "bench", "testdata", scenario), "-m", strconv.Itoa(*calls), "-t", "t1", "-nostdin",
		"-bind_local", "-i", host, "-p", port, "-ci", host, "-cp", controlPort, "-mi", host,
		"-key", "ext", s.ext, "-key", "shim", s.LocalAddr().String(),
		"-timeout", fmt.Sprintf("%.0fs", patience.Seconds()), "-timeout_error",
	}
	p := &sipp{Cmd: exec.CommandContext(b.Context(), harness.Need(b, "sipp", "sip-tester"), append(args, more...)...)}
	p.Dir, p.Stdout, p.Stderr = b.TempDir(), &p.output, &p.output
	harness.Must(b, p.Start())
	return p
}

// finish waits for sipp, which succeeds only if every call has.
func (p *sipp) finish(b *testing.B) {
	if err := p.Wait(); err != nil {
		b.Fatalf("sipp: %v\n%s", err, p.output.Bytes()[max(p.output.Len()-6000, 0):])
	}
}
