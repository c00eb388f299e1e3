package routine_test

import (
	"sync"
	"testing"

	"go.uber.org/goleak"

	"github.com/carewire/carewire/cluster/clustertest"
	"github.com/carewire/carewire/internal/routine"
)

func TestTasksNeverWaitForEachOtherAndTheirGoroutinesEnd(t *testing.T) {
	for range 3 {
		var started, ended sync.WaitGroup
		started.Add(100)
		ended.Add(100)
		for range 100 {
			routine.Go(func() {
				defer ended.Done()
				started.Done()
				started.Wait()
			})
		}
		ended.Wait()
	}
	clustertest.Eventually(t, func() error { return goleak.Find() })
}
