package harness

import (
	"bytes"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"
)

// Process is a program that runs beside a test, and ends with it at the latest.
type Process struct {
	t       testing.TB
	command *exec.Cmd
	output  *Output
	exited  chan struct{}
}

// Output collects what processes print.
type Output struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (o *Output) Write(p []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.Write(p)
}

func (o *Output) String() string {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.String()
}

// Spawn starts a command, and sends all that it prints to output.
func Spawn(t testing.TB, command *exec.Cmd, output *Output) *Process {
	t.Helper()
	p := &Process{t: t, command: command, output: output, exited: make(chan struct{})}
	if command.Env == nil {
		command.Env = environment()
	}
	command.Stdout, command.Stderr, command.WaitDelay = output, output, time.Second
	Must(t, command.Start())
	go func() {
		_ = command.Wait() // Wait reports the exit code
		close(p.exited)
	}()
	t.Cleanup(p.Kill)
	return p
}

// Run runs a program of the machine's that must succeed, and returns all that it printed.
func Run(t testing.TB, line ...string) string {
	t.Helper()
	out, err := exec.Command(line[0], line[1:]...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v: %s", strings.Join(line, " "), err, out)
	}
	return string(out)
}

// PID is the process's id.
func (p *Process) PID() int { return p.command.Process.Pid }

// Signal sends a signal, unless the process has ended.
func (p *Process) Signal(signal os.Signal) { _ = p.command.Process.Signal(signal) }

// Running reports whether the process has yet to end.
func (p *Process) Running() bool {
	select {
	case <-p.exited:
		return false
	default:
		return true
	}
}

// Wait returns the exit code.
func (p *Process) Wait() int {
	p.t.Helper()
	select {
	case <-p.exited:
	case <-time.After(Patience):
		p.Signal(syscall.SIGQUIT) // a Go program prints where it is stuck
		<-p.exited
		p.t.Fatalf("the process did not end:\n%s", p.output)
	}
	return p.command.ProcessState.ExitCode()
}

// Kill ends the process as a power cut would.
func (p *Process) Kill() {
	p.Signal(syscall.SIGKILL)
	<-p.exited
}

// Stop ends the process as a service manager would, and expects a clean exit.
func (p *Process) Stop() {
	p.t.Helper()
	p.Signal(syscall.SIGTERM)
	if code := p.Wait(); code != 0 {
		p.t.Fatalf("exit code %d after SIGTERM:\n%s", code, p.output)
	}
}

// AwaitOutput waits until the output has text in it. For a node, that includes
// what its earlier launches printed.
func (p *Process) AwaitOutput(text string) {
	p.t.Helper()
	for deadline := time.Now().Add(Patience); ; time.Sleep(10 * time.Millisecond) {
		running := p.Running()
		if strings.Contains(p.output.String(), text) {
			return
		}
		if !running || time.Now().After(deadline) {
			p.t.Fatalf("the process did not print %q:\n%s", text, p.output)
		}
	}
}

// Printed returns the first group of a pattern that must be in the output by now.
func (p *Process) Printed(pattern string) string {
	p.t.Helper()
	match := regexp.MustCompile(pattern).FindStringSubmatch(p.output.String())
	if match == nil {
		p.t.Fatalf("the process did not print %s:\n%s", pattern, p.output)
	}
	return match[1]
}
