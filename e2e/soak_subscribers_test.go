//go:build unix

package e2e

import (
	"context"
	"fmt"
	"maps"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/beevik/etree"
)

// soakSubscribers are SIP dialogs on one address. None is refreshed, since that would make up for a lost NOTIFY.
type soakSubscribers struct {
	site  *soakSite
	radio *radio
	// followed has the addresses of each dialog that follows cells, by Call-ID.
	followed  map[string][]string
	keyDialog string
	notified  atomic.Int64

	mu      sync.Mutex
	dialogs map[string]soakDialog
}

// soakDialog is what a subscriber has been told.
type soakDialog struct {
	cseq  int
	state string
	etags map[string]string
	keyID string
}

func (site *soakSite) subscribers(t *testing.T) *soakSubscribers {
	s := &soakSubscribers{
		site: site, radio: site.replicas[0].process.asAdmin().unconnectedRadio(t, "udp").acceptingTCP(),
		followed: map[string][]string{}, dialogs: map[string]soakDialog{},
	}
	inBackground(t, func(ctx context.Context) {
		for {
			select {
			case m := <-s.radio.requests:
				if err := s.hear(m); err != nil {
					t.Error(err)
				}
				_ = m.answer("200 OK") // its sender may have been killed
			case <-ctx.Done():
				return
			}
		}
	})
	return s
}

// followRound subscribes to a round's cells at the replica that its fault will strike. Now and then it subscribes to the crew's key too.
func (s *soakSubscribers) followRound(t *testing.T, r *soakReplica, round int) {
	t.Helper()
	subscribe := func(c client, expires string, addresses ...string) (callID string) {
		must(t, c.err)
		s.radio.token = c.token()
		s.radio.turnTo(r.process)
		eventually(t, "a subscription is granted", func() bool {
			s.radio.newDialog()
			m := s.radio.ask(listOf(addresses...), "Expires: "+expires)
			if m.hasStatus(503) {
				return false
			}
			m.is(t, 200)
			return true
		})
		return s.radio.callID
	}
	var addresses []string
	for _, cell := range cellsOfRound(round) {
		for document := range cellDocuments {
			addresses = append(addresses, byID(cell.id(document)))
		}
	}
	s.followed[subscribe(r.process.asAdmin(), "300", addresses...)] = addresses
	if round%100 == 0 { // well within the hour that it lasts
		s.keyDialog = subscribe(r.process.as(soakStayer), "3600", keysOf(soakCrew))
	}
}

func (s *soakSubscribers) hear(m sipMessage) error {
	s.notified.Add(1)
	s.mu.Lock()
	defer s.mu.Unlock()
	callID := m.header.Get("Call-ID")
	d, isKnown := s.dialogs[callID]
	if isKnown && m.number("CSeq") <= d.cseq {
		return nil // a retransmission, or one that a paused replica had held
	}
	d.cseq, d.state = m.number("CSeq"), m.header.Get("Subscription-State")
	if !isKnown {
		d.etags = map[string]string{}
	}
	if strings.HasPrefix(d.state, "active") && m.body != "" {
		body := etree.NewDocument()
		if err := body.ReadFromString(m.body); err != nil {
			return fmt.Errorf("%w in the NOTIFY\n%s", err, m.body)
		}
		for _, c := range (notification{m, body.Root()}).changes() {
			d.etags[c.address] = c.next
			if c.next == "" {
				delete(d.etags, c.address)
			}
		}
		if found := notifiedKeyID.FindStringSubmatch(m.body); found != nil {
			d.keyID = found[1]
		}
	}
	s.dialogs[callID] = d
	return nil
}

func (s *soakSubscribers) told(callID string) soakDialog {
	s.mu.Lock()
	defer s.mu.Unlock()
	d := s.dialogs[callID]
	d.etags = maps.Clone(d.etags)
	return d
}

// haveThePresentState needs the cells to be at rest.
func (s *soakSubscribers) haveThePresentState(t *testing.T) {
	t.Helper()
	c := s.site.entrance(s.site.replicas[0], patience).asAdmin()
	deadline := time.Now().Add(patience) // for all together, so that each one that is behind gets reported
	await := func(holds func() bool) bool {
		for !holds() && time.Now().Before(deadline) {
			time.Sleep(10 * time.Millisecond)
		}
		return holds()
	}
	for callID, addresses := range s.followed {
		present := map[string]string{}
		for _, address := range addresses {
			if a := persist(t.Context(), func() answer { return c.get(address) }); a.status != 404 {
				present[address] = a.is(t, 200).etag()
			}
		}
		if !await(func() bool { return maps.Equal(s.told(callID).etags, present) }) {
			t.Errorf("a subscriber was told\n%+v\nand the documents are\n%v", s.told(callID), present)
		}
	}
	var list string
	if !await(func() bool {
		list = insist(t, func() answer { return c.get("/api/v1/groups/" + soakCrew + "/keys") }).body
		return s.told(s.keyDialog).keyID == textOfMatch(listedKeyID, list)
	}) {
		t.Errorf("the stayer was told %+v, and the keys are %.500s", s.told(s.keyDialog), list)
	}
}

// textOfMatch returns a pattern's one group, or a text that is no ID.
func textOfMatch(pattern *regexp.Regexp, text string) string {
	if found := pattern.FindStringSubmatch(text); found != nil {
		return found[1]
	}
	return "none"
}
