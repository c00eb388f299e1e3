// Package workers runs short tasks on goroutines that linger for the next one.
// A new goroutine has to grow its stack by copying it, again and again, which
// was a thirteenth of what a notification cost.
package workers

import "time"

const linger = time.Second

var idle = make(chan func())

// Go is the go statement: it never waits, however many tasks are running.
func Go(task func()) {
	select {
	case idle <- task:
	default:
		go work(task)
	}
}

func work(task func()) {
	timeout := time.NewTimer(linger)
	for {
		task()
		timeout.Reset(linger)
		select {
		case task = <-idle:
		case <-timeout.C:
			return
		}
	}
}
