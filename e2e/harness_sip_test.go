package e2e

import (
	"bufio"
	"bytes"
	"crypto/rand"
	"fmt"
	"io"
	mathrand "math/rand/v2"
	"net"
	"net/textproto"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

// startSIP is start with SIP on a free port, and no wait between NOTIFYs unless the flags set one.
func (d *deployment) startSIP(t *testing.T, flags ...string) *server {
	t.Helper()
	for flag, value := range map[string]string{"--sip-listen": "127.0.0.1:0", "--notify-interval": "1ms"} {
		if !slices.Contains(flags, flag) {
			flags = append(slices.Clip(flags), flag, value)
		}
	}
	return d.start(t, flags...)
}

// addressOf returns the address that the server prints for "SIP" or "SIP over TLS".
func (s *server) addressOf(t *testing.T, what string) string {
	t.Helper()
	line := regexp.MustCompile(`\n` + what + ` is at (127\.0\.0\.1:\d+)\n`)
	eventually(t, "the server says where "+what+" is", func() bool { return line.MatchString(s.stdout.String()) })
	return line.FindStringSubmatch(s.stdout.String())[1]
}

func (c client) token() string { return strings.TrimPrefix(c.header.Get("Authorization"), "Bearer ") }

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func closeAtEnd(t *testing.T, c io.Closer) { t.Cleanup(func() { _ = c.Close() }) }

// portsTaken counts the ports that reserveAddress has tried, from a random start.
var portsTaken = func() *atomic.Int32 {
	taken := new(atomic.Int32)
	taken.Store(mathrand.Int32N(reservedPorts))
	return taken
}()

// These ports lie below those that the kernel gives to clients, and below those of testenv's clusters.
const firstReservedPort, reservedPorts = 10_000, 10_000

// reserveAddress returns an address for UDP and TCP that no other test and no client gets. It tries the
// port by calling it: a trial listener would live on in any child that another test forks just then.
func reserveAddress(t *testing.T) string {
	t.Helper()
	for {
		address := fmt.Sprint("127.0.0.1:", firstReservedPort+portsTaken.Add(1)%reservedPorts)
		occupant, err := net.Dial("tcp", address)
		if err != nil {
			return address
		}
		must(t, occupant.Close())
	}
}

// receive waits for the next value of a channel.
func receive[T any](t *testing.T, what string, from <-chan T) (value T) {
	t.Helper()
	select {
	case value = <-from:
	case <-time.After(patience):
		t.Fatalf("waited %v for %s", patience, what)
	}
	return value
}

// sipMessage is a request or a response, and the way back to its sender.
type sipMessage struct {
	line, body, network string
	header              textproto.MIMEHeader
	reply               func(text string) error
}

func readSIP(from *bufio.Reader) (m sipMessage, err error) {
	reader := textproto.NewReader(from)
	for m.line == "" && err == nil {
		m.line, err = reader.ReadLine()
	}
	if err != nil {
		return m, err
	}
	if m.header, err = reader.ReadMIMEHeader(); err != nil {
		return m, err
	}
	length, _ := strconv.Atoi(m.header.Get("Content-Length"))
	body := make([]byte, length)
	_, err = io.ReadFull(from, body)
	m.body = string(body)
	return m, err
}

// number returns the number that a header starts with, or -1.
func (m sipMessage) number(name string) int {
	digits, _, _ := strings.Cut(m.header.Get(name), " ")
	n, err := strconv.Atoi(digits)
	if err != nil {
		return -1
	}
	return n
}

func (m sipMessage) hasStatus(status int) bool {
	return strings.HasPrefix(m.line, fmt.Sprintf("SIP/2.0 %d ", status))
}

func (m sipMessage) is(t *testing.T, status int) sipMessage {
	t.Helper()
	if !m.hasStatus(status) {
		t.Fatalf("got %s, want %d\n%v", m.line, status, m.header)
	}
	return m
}

func (m sipMessage) hasHeader(t *testing.T, name, part string) sipMessage {
	t.Helper()
	if got := strings.Join(m.header.Values(name), ", "); got == "" || !strings.Contains(got, part) {
		t.Errorf("%s: %s is %q, want one with %q", m.line, name, got, part)
	}
	return m
}

// respond answers a request (RFC 3261 §8.2.6).
func (m sipMessage) respond(t *testing.T, status string) {
	t.Helper()
	must(t, m.answer(status))
}

func (m sipMessage) answer(status string) error {
	lines := []string{"SIP/2.0 " + status}
	for _, name := range []string{"Via", "From", "To", "Call-ID", "CSeq"} {
		for _, value := range m.header.Values(name) {
			lines = append(lines, name+": "+value)
		}
	}
	return m.reply(strings.Join(lines, "\r\n") + "\r\nContent-Length: 0\r\n\r\n")
}

// radio is a subscriber on bare sockets, with one dialog. It belongs to one test.
type radio struct {
	t                   *testing.T
	network, address    string
	token, event        string
	send                func(text string) error
	requests, responses chan sipMessage
	packets             net.PacketConn
	readers             sync.WaitGroup

	callID, to, target string
	cseq, notified     int
}

// radio returns a subscriber with the client's token, on "udp" or "tcp".
func (c client) radio(t *testing.T, network string) *radio {
	t.Helper()
	r := c.unconnectedRadio(t, network)
	r.turnTo(c.server)
	return r
}

func (c client) unconnectedRadio(t *testing.T, network string) *radio {
	t.Helper()
	must(t, c.err)
	r := &radio{
		t: t, network: network, address: reserveAddress(t), token: c.token(), event: "xcap-diff",
		requests: make(chan sipMessage, 256), responses: make(chan sipMessage, 256),
	}
	r.newDialog()
	t.Cleanup(r.readers.Wait)
	var err error
	r.packets, err = net.ListenPacket("udp", r.address)
	must(t, err)
	closeAtEnd(t, r.packets)
	r.readers.Go(r.readPackets)
	return r
}

func (r *radio) newDialog() {
	r.callID, r.target, r.notified = rand.Text(), "sip:gms@"+domain, -1
	r.to = "<" + r.target + ">"
}

// inMode sets how changes are to be told (RFC 5875 §4.3).
func (r *radio) inMode(mode string) *radio {
	r.event = "xcap-diff;diff-processing=" + mode
	return r
}

// turnTo sends the radio's requests to this server from now on.
func (r *radio) turnTo(s *server) {
	r.t.Helper()
	address := s.addressOf(r.t, "SIP")
	if r.network == "udp" {
		to, err := net.ResolveUDPAddr("udp", address)
		must(r.t, err)
		r.send = r.packetsTo(to)
		return
	}
	conn, err := net.Dial("tcp", address)
	must(r.t, err)
	r.use(conn)
}

func (r *radio) use(conn net.Conn) {
	r.send = writerTo(conn)
	r.readers.Go(func() { r.readStream(conn) })
}

// acceptingTCP lets the server connect to the radio's Contact.
func (r *radio) acceptingTCP() *radio {
	listener, err := net.Listen("tcp", r.address)
	must(r.t, err)
	closeAtEnd(r.t, listener)
	r.readers.Go(func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			r.readers.Go(func() { r.readStream(conn) })
		}
	})
	return r
}

func writerTo(conn net.Conn) func(string) error {
	return func(text string) error {
		_, err := io.WriteString(conn, text)
		return err
	}
}

func (r *radio) packetsTo(to net.Addr) func(string) error {
	return func(text string) error {
		_, err := r.packets.WriteTo([]byte(text), to)
		return err
	}
}

func (r *radio) readPackets() {
	packet := make([]byte, 1<<16)
	for n, from, err := r.packets.ReadFrom(packet); err == nil; n, from, err = r.packets.ReadFrom(packet) {
		if m, err := readSIP(bufio.NewReader(bytes.NewReader(packet[:n]))); err == nil {
			m.network, m.reply = "udp", r.packetsTo(from)
			r.deliver(m)
		}
	}
}

func (r *radio) readStream(conn net.Conn) {
	r.readers.Go(func() {
		<-r.t.Context().Done()
		_ = conn.Close()
	})
	stream := bufio.NewReader(conn)
	for m, err := readSIP(stream); err == nil; m, err = readSIP(stream) {
		m.network, m.reply = "tcp", writerTo(conn)
		r.deliver(m)
	}
}

func (r *radio) deliver(m sipMessage) {
	queue := r.requests
	if strings.HasPrefix(m.line, "SIP/2.0 ") {
		queue = r.responses
	}
	select {
	case queue <- m:
	case <-r.t.Context().Done():
	}
}

// compose writes the dialog's next request. A header given takes the place of
// the usual one of its name, and one with no value removes it.
func (r *radio) compose(method, body string, headers ...string) string {
	r.cseq++
	usual := []string{
		fmt.Sprintf("Via: SIP/2.0/%s %s;branch=z9hG4bK%s", strings.ToUpper(r.network), r.address, rand.Text()),
		"Max-Forwards: 70",
		"From: <sip:radio@" + domain + ">;tag=radio",
		"To: " + r.to,
		"Call-ID: " + r.callID,
		fmt.Sprintf("CSeq: %d %s", r.cseq, method),
		"Contact: <sip:radio@" + r.address + ";transport=" + r.network + ">",
		"Event: " + r.event,
		"Accept: application/xcap-diff+xml",
		"Content-Length: " + strconv.Itoa(len(body)),
	}
	if r.token != "" {
		usual = append(usual, "Authorization: Bearer "+r.token)
	}
	if body != "" {
		usual = append(usual, "Content-Type: "+listsType)
	}
	for _, header := range headers {
		name, _, _ := strings.Cut(header, ":")
		usual = slices.DeleteFunc(usual, func(h string) bool { return strings.HasPrefix(h, name+":") })
	}
	lines := slices.DeleteFunc(append(usual, headers...), func(h string) bool { return strings.HasSuffix(h, ":") })
	return method + " " + r.target + " SIP/2.0\r\n" + strings.Join(lines, "\r\n") + "\r\n\r\n" + body
}

// exchange sends a request, and returns its final response.
func (r *radio) exchange(request string) sipMessage {
	r.t.Helper()
	must(r.t, r.send(request))
	for {
		m := receive(r.t, "a SIP response", r.responses)
		if m.hasStatus(100) || m.number("CSeq") != r.cseq {
			continue
		}
		if m.hasStatus(200) && strings.HasPrefix(request, "SUBSCRIBE") {
			r.to = m.header.Get("To")
			r.target, _, _ = strings.Cut(strings.TrimPrefix(m.header.Get("Contact"), "<"), ">")
		}
		return m
	}
}

// ask sends a SUBSCRIBE.
func (r *radio) ask(body string, headers ...string) sipMessage {
	r.t.Helper()
	return r.exchange(r.compose("SUBSCRIBE", body, headers...))
}

// subscribe expects 200, and returns the NOTIFY that follows.
func (r *radio) subscribe(addresses ...string) notification {
	r.t.Helper()
	r.ask(listOf(addresses...)).is(r.t, 200)
	return r.next()
}

// next answers the next NOTIFY with 200.
func (r *radio) next() notification {
	r.t.Helper()
	n := r.hold()
	n.respond(r.t, "200 OK")
	return n
}

// hold returns the next NOTIFY that is no retransmission, unanswered.
func (r *radio) hold() notification {
	r.t.Helper()
	for {
		m := receive(r.t, "a NOTIFY", r.requests)
		switch cseq := m.number("CSeq"); {
		case m.header.Get("Call-ID") != r.callID || cseq < r.notified:
			r.t.Fatalf("after CSeq %d of %s came %s\n%v", r.notified, r.callID, m.line, m.header)
		case cseq > r.notified:
			r.notified = cseq
			return readNotification(r.t, m)
		}
	}
}

func relative(address string) string { return strings.TrimPrefix(address, "/xcap-root/") }

// listOf writes the body of a SUBSCRIBE (RFC 5875 §4.4).
func listOf(addresses ...string) string {
	var list strings.Builder
	for _, address := range addresses {
		list.WriteString(entries(relative(address)))
	}
	return `<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list>` + list.String() + "</list></resource-lists>"
}

const multipartHeader = "Content-Type: multipart/mixed;boundary=part"

// withToken adds a token to a list, as a client does (TS 24.481 §6.3.13.2).
func withToken(list, token string) string {
	return "--part\r\nContent-Type: application/vnd.3gpp.mcptt-info+xml\r\n\r\n" +
		`<mcpttinfo xmlns="urn:3gpp:ns:mcpttInfo:1.0"><mcptt-Params><mcptt-access-token type="Normal"><mcpttString>` + token +
		"</mcpttString></mcptt-access-token></mcptt-Params></mcpttinfo>\r\n" +
		"--part\r\nContent-Type: " + listsType + "\r\n\r\n" + list + "\r\n--part--\r\n"
}
