package relay

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"net"
	"strconv"
	"strings"
	"time"

	"github.com/pion/stun/v4"
	"github.com/pion/turn/v5"
)

// longestCall is how long after its expiry a credential still maintains the
// allocations it has made. A browser cannot change it in the middle of a call.
const longestCall = 12 * time.Hour

// ICEServer is an entry of WebRTC's iceServers.
type ICEServer struct {
	URLs       []string
	Username   string
	Credential string
}

// ICEServers returns this node's servers, with a fresh credential for a person.
// A nil Server, which is one that is switched off, has none.
func (s *Server) ICEServers(person uint64) []ICEServer {
	servers := []ICEServer{}
	if s == nil {
		return servers
	}
	host := s.cfg.Network.Address().String()
	var urls []string
	if s.cfg.UDP != nil {
		address := advertise(host, s.cfg.UDP.LocalAddr())
		servers = append(servers, ICEServer{URLs: []string{"stun:" + address}})
		urls = append(urls, "turn:"+address+"?transport=udp")
	}
	if s.cfg.TCP != nil {
		urls = append(urls, "turn:"+advertise(host, s.cfg.TCP.Addr())+"?transport=tcp")
	}
	if s.cfg.TLS != nil {
		urls = append(urls, "turns:"+advertise(s.cfg.TLSHost, s.cfg.TLS.Addr())+"?transport=tcp")
	}
	username := fmt.Sprintf("%d:%d", s.cfg.Now().Add(s.cfg.Lifetime).Unix(), person)
	return append(servers, ICEServer{URLs: urls, Username: username, Credential: s.password(username)})
}

func advertise(host string, bound net.Addr) string {
	_, port, _ := net.SplitHostPort(bound.String())
	return net.JoinHostPort(host, port)
}

func (s *Server) password(username string) string {
	mac := hmac.New(sha256.New, s.cfg.Secret)
	mac.Write([]byte(username))
	return base64.RawURLEncoding.EncodeToString(mac.Sum(nil))
}

// authenticate returns the key with which a request must have been signed.
func (s *Server) authenticate(request *turn.RequestAttributes) (user string, key []byte, ok bool) {
	expiry, user, _ := strings.Cut(request.Username, ":")
	seconds, badExpiry := strconv.ParseInt(expiry, 10, 64)
	person, badPerson := strconv.ParseUint(user, 10, 64)
	if badExpiry != nil || badPerson != nil {
		return "", nil, false
	}
	until := time.Unix(seconds, 0)
	if request.Method != stun.MethodAllocate {
		until = until.Add(longestCall)
	}
	if s.cfg.Now().After(until) || !s.cfg.Active(person) {
		return "", nil, false
	}
	return user, turn.GenerateAuthKey(request.Username, realm, s.password(request.Username)), true
}
