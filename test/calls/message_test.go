package calls_test

import (
	"bufio"
	"fmt"
	"io"
	"net/textproto"
	"strconv"
	"strings"
)

// message is a SIP request or response.
type message struct {
	start  string
	header textproto.MIMEHeader
	body   string
}

func readMessage(r *bufio.Reader) (m message, err error) {
	text := textproto.NewReader(r)
	if m.start, err = text.ReadLine(); err != nil || m.start == "" {
		return m, err
	}
	if m.header, err = text.ReadMIMEHeader(); err != nil {
		return m, err
	}
	length, err := strconv.Atoi(m.header.Get("Content-Length"))
	if err != nil {
		return m, err
	}
	body := make([]byte, length)
	_, err = io.ReadFull(r, body)
	m.body = string(body)
	return m, err
}

// name is "BYE" for a request, "200 BYE" for a response, and "" for a keep-alive.
func (m message) name() string {
	words := strings.Fields(m.start)
	switch {
	case len(words) == 0:
		return ""
	case words[0] == "SIP/2.0":
		return words[1] + " " + strings.Fields(m.header.Get("CSeq"))[1]
	}
	return words[0]
}

func (m message) sequence() string { return strings.Fields(m.header.Get("CSeq"))[0] }

func (m message) String() string {
	var text strings.Builder
	text.WriteString(m.start + "\r\n")
	for name, values := range m.header {
		for _, value := range values {
			text.WriteString(name + ": " + value + "\r\n")
		}
	}
	return fmt.Sprintf("%sContent-Length: %d\r\n\r\n%s", &text, len(m.body), m.body)
}

// with sets headers, given as "Name: value".
func (m message) with(headers ...string) message {
	for _, header := range headers {
		name, value, _ := strings.Cut(header, ": ")
		m.header.Set(name, value)
	}
	return m
}

func (m message) carrying(body string) message {
	if m.body = body; body != "" && m.header.Get("Content-Type") == "" {
		m.header.Set("Content-Type", "application/sdp")
	}
	return m
}
