package bench

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"
)

// BenchmarkSignOn has every radio fetch its documents, subscribe to them, and subscribe to its groups' keys.
// A radio has signed on once it holds all four keys.
func BenchmarkSignOn(b *testing.B) {
	first := startWithUsers(b, *fleetSize)
	fleet := newFleet(b, first)
	first.stop(b)
	sip := freeAddress(b)
	gms := first.fleetReplica(b, "--sip-listen", sip, "--kms-embedded", "--domain", "mcx.example.org")
	core := newSIPCore(b, sip)

	fmt.Printf("\n| %d radios, from a cold start | Radios a second | Peak memory |\n|---|---|---|\n", len(fleet))
	var rate float64
	gms.profiled(b, "fetch and subscribe", func() {
		rate = gms.serve(b, fleet, "", func(r *radio, _ [][]byte) error { return core.subscribe(r, "documents", r.paths[1:], "<document ") })
	})
	fmt.Printf("| fetch and subscribe | %.0f | %.0f MB |\n", rate, gms.peakMegabytes(b))

	// The same radios, so that the peak holds both subscriptions of each.
	var keyRate float64
	gms.profiled(b, "keys", func() { keyRate = gms.serve(b, fleet, "", core.subscribeToKeys) })
	rate = 1 / (1/rate + 1/keyRate)
	fmt.Printf("| and get four keys | %.0f | %.0f MB |\n\n", rate, gms.peakMegabytes(b))
}

// sipCore carries every radio's SIP over one TCP connection, and answers each NOTIFY.
type sipCore struct {
	conn net.Conn
	// waiting holds a chan []byte for each Call-ID whose messages are awaited.
	waiting sync.Map
}

func newSIPCore(b *testing.B, address string) *sipCore {
	conn, err := net.Dial("tcp", address)
	must(b, err)
	core := &sipCore{conn: conn}
	var reading sync.WaitGroup
	reading.Go(core.read)
	b.Cleanup(func() {
		must(b, conn.Close())
		reading.Wait()
	})
	return core
}

func (c *sipCore) read() {
	messages := bufio.NewReader(c.conn)
	for {
		var message []byte
		answer, callID, size := "SIP/2.0 200 OK\r\n", "", 0
		for line := ""; line != "\r\n"; {
			var err error
			if line, err = messages.ReadString('\n'); err != nil {
				return // whoever waits times out
			}
			message = append(message, line...)
			name, value, _ := strings.Cut(strings.TrimSpace(line), ": ")
			if slices.Contains([]string{"Via", "From", "To", "Call-ID", "CSeq"}, name) {
				answer += line
			}
			switch name {
			case "Call-ID":
				callID = value
			case "Content-Length":
				size, _ = strconv.Atoi(value) // a wrong one loses the message
			}
		}
		body := make([]byte, size)
		if _, err := io.ReadFull(messages, body); err != nil {
			return
		}
		if bytes.HasPrefix(message, []byte("NOTIFY")) {
			_, _ = io.WriteString(c.conn, answer+"Content-Length: 0\r\n\r\n") // the next read fails too
		}
		if waiter, isAwaited := c.waiting.Load(callID); isAwaited {
			waiter.(chan []byte) <- append(message, body...)
		}
	}
}

func (c *sipCore) subscribeToKeys(r *radio, _ [][]byte) error {
	var keys []string
	for set := range groupsOfAUser {
		keys = append(keys, "org.3gpp.MCPTT-GKTP/global/byGroupID/"+crewID(set, r.number)+"/~~/group/list-service/mgktp:GKTPs")
	}
	return c.subscribe(r, "keys", keys, "<mgktp:GKTP ")
}

// subscribe returns once the NOTIFYs have held a mark for each resource.
func (c *sipCore) subscribe(r *radio, subject string, resources []string, mark string) error {
	callID, messages := fmt.Sprint(subject, "-", r.number), make(chan []byte, 16)
	c.waiting.Store(callID, messages)
	defer c.waiting.Delete(callID)
	list := `<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists"><list>`
	for _, resource := range resources {
		list += `<entry uri="` + strings.TrimPrefix(resource, "/xcap-root/") + `"/>`
	}
	list += "</list></resource-lists>"
	_, err := fmt.Fprintf(c.conn, "SUBSCRIBE sip:gms@mcx.example.org SIP/2.0\r\n"+
		"Via: SIP/2.0/TCP %[1]s;branch=z9hG4bK%[2]s\r\nFrom: <%[3]s>;tag=1\r\nTo: <sip:gms@mcx.example.org>\r\nCall-ID: %[2]s\r\n"+
		"CSeq: 1 SUBSCRIBE\r\nContact: <sip:radio@%[1]s;transport=tcp>\r\nEvent: xcap-diff\r\nExpires: 3600\r\nAuthorization: Bearer %[4]s\r\n"+
		"Content-Type: application/resource-lists+xml\r\nContent-Length: %[5]d\r\n\r\n%[6]s", c.conn.LocalAddr(), callID, r.id(), r.token, len(list), list)
	for marks, timeout := 0, time.After(time.Minute); marks < len(resources) && err == nil; {
		select {
		case message := <-messages:
			marks += bytes.Count(message, []byte(mark))
			if !bytes.HasPrefix(message, []byte("NOTIFY")) && !bytes.HasPrefix(message, []byte("SIP/2.0 200")) {
				err = errors.New(string(message))
			}
		case <-timeout:
			err = fmt.Errorf("%s heard of %d of its %d %s", r.id(), marks, len(resources), subject)
		}
	}
	return err
}
