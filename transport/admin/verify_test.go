package admin

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"
)

func TestALongPassOutlastsTheTimeoutsOfServerAndClient(t *testing.T) {
	const timeout = time.Second
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		_ = replyInTime(w, timeout/100, func() bool {
			time.Sleep(2 * timeout)
			return r.Context().Err() == nil
		})
	}))
	server.Config.ReadTimeout, server.Config.WriteTimeout = timeout, timeout
	server.Start()
	defer server.Close()

	client := http.Client{Transport: &http.Transport{ResponseHeaderTimeout: timeout}}
	reply, err := client.Post(server.URL, "", nil)
	if err != nil {
		t.Fatal(err)
	}
	defer reply.Body.Close()
	var whole bool
	if err := json.NewDecoder(reply.Body).Decode(&whole); err != nil || !whole {
		t.Fatalf("got %t, %v", whole, err)
	}
}
