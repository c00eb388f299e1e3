package push

import (
	"bufio"
	"net"
	"net/http"
)

// An ack fits the one, and a usual notification the other. Anything longer
// passes them by.
const (
	readBuffer  = 256
	writeBuffer = 1024
)

// thrifty hands over a connection with small buffers. net/http's two of 4 KiB
// would be a third of what an idle socket costs.
type thrifty struct{ http.ResponseWriter }

func (t thrifty) Hijack() (net.Conn, *bufio.ReadWriter, error) {
	conn, large, err := http.NewResponseController(t.ResponseWriter).Hijack()
	if err != nil || large.Reader.Buffered() > 0 { // a client that did not wait keeps what it has sent
		return conn, large, err
	}
	return conn, bufio.NewReadWriter(bufio.NewReaderSize(conn, readBuffer), bufio.NewWriterSize(conn, writeBuffer)), nil
}
