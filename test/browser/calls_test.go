package browser_test

import (
	"bufio"
	"fmt"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/carewire/carewire/test/harness"
	"github.com/carewire/carewire/transport/api"
)

func TestJsSIPAndSIPjsSeeEachOthersVideo(t *testing.T) {
	t.Parallel()
	node := harness.Start(t, "--turn-listen", harness.Address(t))
	node.AddOrganization("sunrise")
	runScript(t, "calls.mjs", map[string]string{
		"url":    node.PlainURL,
		"client": node.AddAccount("erika", api.RoleClient, "sunrise").Token,
		"expert": node.AddAccount("eva", api.RoleExpert, "sunrise").Token,
		"carer":  node.AddAccount("carl", api.RoleEmployee, "sunrise").Token,
	})
}

// Loopback is not in --media-allow, so the bridge finds the glasses only by
// where their packets come from, as behind a NAT.
func TestBaresipAndABrowserTalkDirectlyAndThroughTheBridge(t *testing.T) {
	t.Parallel()
	stun := harness.Address(t)
	node := harness.Start(t, "--sip-listen", harness.Address(t), "--turn-listen", stun)
	node.AddOrganization("sunrise")
	runScript(t, "calls-glasses.mjs", map[string]any{
		"url":    node.PlainURL,
		"expert": node.AddAccount("eva", api.RoleExpert, "sunrise").Token,
		"carer":  node.AddAccount("carl", api.RoleEmployee, "sunrise").Token,
		"direct": startGlasses(t, node, glasses{Name: "direct"}, `mediaenc=dtls_srtp;medianat=ice;stunserver="stun:`+stun+`"`),
		"plain":  startGlasses(t, node, glasses{Name: "plain", Bridged: true}, "mediaenc=srtp-mand"),
	})
}

func TestDirectVideoOutlivesTheNodeOfItsCall(t *testing.T) {
	t.Parallel()
	nodes := harness.StartCluster(t, 3)
	home := nodes[0]
	home.AddOrganization("sunrise")
	command := script(t, "calls-failover.mjs", map[string]string{
		"url":    home.PlainURL,
		"client": home.AddAccount("erika", api.RoleClient, "sunrise").Token,
		"expert": home.AddAccount("eva", api.RoleExpert, "sunrise").Token,
	})
	answers, err := command.StdinPipe()
	harness.Must(t, err)
	requests, err := command.StdoutPipe()
	harness.Must(t, err)
	command.Stderr = t.Output()
	harness.Must(t, command.Start())

	lastCall := func() api.Call {
		var calls []api.Call
		home.Operator().Insist(http.MethodGet, "/api/v1/admin/calls?limit=1", nil).Expect(http.StatusOK).Into(&calls)
		return calls[0]
	}
	actorsNode := func() *harness.Node {
		var actor api.ActorDetails
		home.Operator().Insist(http.MethodGet, "/api/v1/admin/actors/call/"+lastCall().ID, nil).Expect(http.StatusOK).Into(&actor)
		return nodes.Named(actor.Node)
	}
	for lines := bufio.NewScanner(requests); lines.Scan(); {
		switch node := actorsNode(); {
		case lines.Text() == "resume":
			if !node.Running() {
				t.Fatal("the call is still on the node that was killed")
			}
			fmt.Fprintln(answers, "resumed")
		case node == home:
			fmt.Fprintln(answers, "spared")
		default:
			node.Kill()
			fmt.Fprintln(answers, "killed")
		}
	}
	harness.Must(t, command.Wait())
	if call := lastCall(); call.Outcome != api.CallOutcomeCompleted {
		t.Errorf("the call ended as %q", call.Outcome)
	}
}

// glasses is a baresip, as calls-glasses.mjs knows it.
type glasses struct {
	Name        string `json:"name"`
	Bridged     bool   `json:"bridged"`
	Ext         string `json:"ext"`
	ControlPort string `json:"controlPort"`
}

// baresip's ICE leaves out 127.0.0.1, so it gets another address of loopback.
const glassesConfig = `sip_listen 127.0.0.2:0
net_interface 127.0.0.2
ctrl_tcp_listen %s
rtcp_mux %t
audio_source ausine,440
audio_player aubridge,none
audio_alert aubridge,none
ausrc_srate 48000
ausrc_channels 2
opus_complexity 0
video_source fakevideo,none
video_display fakevideo,none
video_size 160x120
video_fps 5
module_path /usr/lib/baresip/modules
module opus.so
module vp8.so
module srtp.so
module dtls_srtp.so
module ice.so
module ausine.so
module aubridge.so
module fakevideo.so
module_tmp account.so
module_app menu.so
module_app ctrl_tcp.so
`

// startGlasses adds a client, and registers a baresip over TLS with what the Person API says.
func startGlasses(t *testing.T, node *harness.Node, g glasses, media string) glasses {
	var me api.CallPerson
	node.AddAccount(g.Name, api.RoleClient, "sunrise").Get("/cxc/API/person").Expect(http.StatusOK).Into(&me)
	account := fmt.Sprintf("<sip:%s@%s:%d;transport=tls>;auth_pass=%s;answermode=auto;%s\n", me.SIPUser, me.SIPHost, me.SIPTLSPort, me.SIPPass, media)
	dir, control := t.TempDir(), harness.Address(t)
	harness.Must(t, os.WriteFile(filepath.Join(dir, "accounts"), []byte(account), 0o600))
	harness.Must(t, os.WriteFile(filepath.Join(dir, "config"), fmt.Appendf(nil, glassesConfig, control, !g.Bridged), 0o600))

	output := &harness.Output{}
	t.Cleanup(func() {
		if t.Failed() {
			t.Logf("%s:\n%s", g.Name, output)
		}
	})
	harness.Spawn(t, exec.Command(harness.Need(t, "baresip", "baresip-core"), "-4", "-s", "-f", dir), output).AwaitOutput("[1 binding]")
	g.Ext = me.Ext
	_, g.ControlPort, _ = net.SplitHostPort(control)
	return g
}
