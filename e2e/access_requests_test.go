package e2e

import (
	"bufio"
	"fmt"
	"html"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/beevik/etree"
)

// accessRequest is one request of the access table. In its address and body, {me} is the
// viewer's ID, and another name in braces is a revision.
type accessRequest struct {
	method, address, detail string
	send                    func(t *testing.T, f *fixture, who viewer) normalizedResponse
	// volatile says that no two responses are alike, so they are only searched for the secrets.
	volatile bool
}

func (request accessRequest) String() string {
	return strings.TrimSpace(fmt.Sprintf("%s %.250s %.60s", request.method, request.address, request.detail))
}

func volatile(request accessRequest) accessRequest {
	request.volatile = true
	return request
}

// afterInit sends a request while the server has the site's settings, as gms init leaves them.
func afterInit(request accessRequest) accessRequest {
	send := request.send
	request.detail = "after init " + request.detail
	request.send = func(t *testing.T, f *fixture, who viewer) normalizedResponse {
		f.putOwn(t, siteDocument, ownXML("site", `domain="`+domain+`"`, ""))
		_, before := f.export(t)
		response := send(t, f, who)
		// If the request wrote, all is left for the table's own undo to find.
		if _, after := f.export(t); after == before {
			f.undo(t)
		}
		return response
	}
	return request
}

// normalizedResponse is all that a viewer gets, without the times and nonces that differ between any two servers.
type normalizedResponse struct {
	status int
	text   string
}

var (
	etagNonce    = regexp.MustCompile(`\b(\d+)\.[a-z2-7]{13}\b`)
	volatileText = regexp.MustCompile(`\d{4}-\d\d-\d\d[T ][\d:.]+|\d+ [A-Z][a-z]+ \d{4},? [\d:]+|Max-Age=\d+|` + confirmation.String())
	keyMessage   = regexp.MustCompile(`\b011A[0-9A-F]{1000,}`)
	// confirmation is the field with which a review is accepted. It is a hash of an ETag and more.
	confirmation = regexp.MustCompile(`name="(confirm|digest)" value="([^"]+)"`)
)

func maskVolatile(text string) string {
	return volatileText.ReplaceAllString(etagNonce.ReplaceAllString(text, "$1.nonce"), "…")
}

func normalize(t *testing.T, a answer) normalizedResponse {
	t.Helper()
	must(t, a.err)
	header, body := a.header.Clone(), maskVolatile(a.body)
	if keyMessage.MatchString(body) { // which is signed afresh, and so changes the answer's ETag too
		body = keyMessage.ReplaceAllString(body, "a key message")
		header.Del("ETag")
	}
	header.Del("Date")
	header.Del("X-Request-Id")
	if body != a.body { // then so do its length and its hash
		header.Del("Content-Length")
		if !etagNonce.MatchString(a.etag()) {
			header.Del("ETag")
		}
	}
	var lines strings.Builder
	must(t, header.Write(&lines))
	return normalizedResponse{a.status, maskVolatile(lines.String()) + body}
}

func byHTTP(method, address, mediaType, body string) accessRequest {
	return accessRequest{method: method, address: address, send: func(t *testing.T, f *fixture, who viewer) normalizedResponse {
		return normalize(t, f.clientFor(who).once(t, method, f.fill(address, who), mediaType, f.fill(body, who)))
	}}
}

func GET(address string) accessRequest    { return byHTTP(http.MethodGet, address, "", "") }
func HEAD(address string) accessRequest   { return byHTTP(http.MethodHead, address, "", "") }
func DELETE(address string) accessRequest { return byHTTP(http.MethodDelete, address, "", "") }

func PUT(address, body string) accessRequest {
	if mediaType := ownMediaType(address); mediaType != "" {
		return byHTTP(http.MethodPut, address, mediaType, body)
	}
	if strings.Contains(address, "/org.3gpp.") && !strings.Contains(address, "/~~/") {
		return byHTTP(http.MethodPut, address, configurationType(address), body)
	}
	return byHTTP(http.MethodPut, address, mediaTypeAt(address), body)
}

// REWRITE puts the document that is there, with a comment added.
func REWRITE(address string) accessRequest {
	return accessRequest{method: http.MethodPut, address: address, send: func(t *testing.T, f *fixture, who viewer) normalizedResponse {
		return PUT(address, f.admin.get(address).is(t, 200).body+"<!-- again -->").send(t, f, who)
	}}
}

func GMOP(address, operation string) accessRequest {
	return byHTTP(http.MethodPost, address, gmopType, `<document xmlns="urn:3gpp:ns:mcpttGMOP:1.0"><request>`+operation+`</request></document>`)
}

func JSON(method, address, body string) accessRequest {
	request := byHTTP(method, address, "application/json", body)
	request.detail = body
	return request
}

var formToken = regexp.MustCompile(`name="csrf" value="([^"]+)"`)

// FORM sends fields to the console, as a page of the viewer's session would.
func FORM(address, fields string) accessRequest { return byForm(address, fields, false) }

// CONFIRMED is FORM, and then accepts the review if there is one.
func CONFIRMED(address, fields string) accessRequest { return byForm(address, fields, true) }

func byForm(address, fields string, confirms bool) accessRequest {
	return accessRequest{method: http.MethodPost, address: address, detail: fields, send: func(t *testing.T, f *fixture, who viewer) normalizedResponse {
		c := f.clientFor(who)
		form, err := url.ParseQuery(strings.ReplaceAll(f.fill(fields, who), "{token}", who.token))
		must(t, err)
		if token := formToken.FindStringSubmatch(c.once(t, http.MethodGet, "/console/new", "", "").body); token != nil {
			form.Set("csrf", token[1])
		}
		if rest, ofGroup := strings.CutPrefix(address, "/console/groups/"); ofGroup {
			id, _, _ := strings.Cut(rest, "/")
			etag := c.head(byID(id)).etag()
			if etag == "" { // a stale form would hide a missing check
				etag = f.admin.etagOf(t, byID(id))
			}
			form.Set("etag", strings.Trim(etag, `"`))
		}
		a := c.postForm(t, address, form)
		first := normalize(t, a)
		field := confirmation.FindStringSubmatch(a.body)
		if !confirms || field == nil {
			return first
		}
		form.Set(field[1], html.UnescapeString(field[2]))
		if previewed := regexp.MustCompile(`name="previewed" value="([^"]*)"`).FindStringSubmatch(a.body); previewed != nil {
			form.Set("previewed", html.UnescapeString(previewed[1]))
		}
		second := normalize(t, c.postForm(t, address, form))
		return normalizedResponse{second.status, first.text + second.text}
	}}
}

// REPLAY reads a stream from revision 0 to the present.
func REPLAY(address string) accessRequest {
	return byStream(address+"?after=0", func(t *testing.T, f *fixture, catchUp func(string)) {
		catchUp(f.writeMarker(t))
		f.undo(t)
	})
}

// FOLLOW reads a stream while documents change (see makeChanges).
func FOLLOW(address string) accessRequest {
	return byStream(address, func(t *testing.T, f *fixture, catchUp func(string)) {
		f.makeChanges(t, catchUp)
		f.revertChanges(t)
	})
}

func byStream(address string, meanwhile func(t *testing.T, f *fixture, catchUp func(etag string))) accessRequest {
	return accessRequest{method: http.MethodGet, address: address, send: func(t *testing.T, f *fixture, who viewer) normalizedResponse {
		response := f.clientFor(who).open(t, http.MethodGet, address, "", "")
		defer response.Body.Close()
		if response.StatusCode != http.StatusOK {
			return normalize(t, readAnswer(address, response))
		}
		var heard strings.Builder
		lines := bufio.NewScanner(response.Body)
		meanwhile(t, f, func(etag string) {
			for !strings.Contains(lines.Text(), etag) {
				if !lines.Scan() {
					t.Fatalf("the stream ended (%v) after\n%s", lines.Err(), heard.String())
				}
				if strings.HasPrefix(lines.Text(), "data:") { // heartbeats come by the clock
					heard.WriteString(lines.Text() + "\n")
				}
			}
		})
		return normalize(t, answer{status: response.StatusCode, header: response.Header, body: heard.String()})
	}}
}

// SUBSCRIBE follows an address over SIP while documents change (see makeChanges). The status is that of the
// address alone. Beside one that everybody reads it is followed even if refused, as a pending entry.
func SUBSCRIBE(address, mode string) accessRequest {
	return accessRequest{method: "SUBSCRIBE", address: address, detail: mode, send: func(t *testing.T, f *fixture, who viewer) normalizedResponse {
		r := f.clientFor(who).radio(t, "tcp").inMode(mode)
		got := normalizeSIP(t, r.ask(listOf(address), "Expires: 0"))
		if got.status == http.StatusOK {
			r.next()
		}
		r.newDialog()
		if response := r.ask(listOf(address, serviceConfig)); !response.hasStatus(200) {
			return normalizeSIP(t, response)
		}
		got.text += reportsIn(t, r.next())
		f.makeChanges(t, func(etag string) {
			for caughtUp := false; !caughtUp; {
				n := r.next()
				got.text, caughtUp = got.text+reportsIn(t, n), strings.Contains(n.body, etag)
			}
		})
		r.ask("", "Expires: 0").is(t, 200)
		r.next().ends(t, "timeout")
		f.revertChanges(t)
		return got
	}}
}

// FETCH is a subscription that ends with its first NOTIFY, for documents that makeChanges leaves alone.
func FETCH(address string) accessRequest {
	return accessRequest{method: "SUBSCRIBE", address: address, send: func(t *testing.T, f *fixture, who viewer) normalizedResponse {
		r := f.clientFor(who).radio(t, "tcp")
		got := normalizeSIP(t, r.ask(listOf(address), "Expires: 0"))
		if got.status == http.StatusOK {
			got.text += reportsIn(t, r.next())
		}
		return got
	}}
}

func OPTIONS() accessRequest {
	return accessRequest{method: "OPTIONS", send: func(t *testing.T, f *fixture, who viewer) normalizedResponse {
		r := f.clientFor(who).radio(t, "tcp")
		return normalizeSIP(t, r.exchange(r.compose("OPTIONS", "")))
	}}
}

func normalizeSIP(t *testing.T, m sipMessage) normalizedResponse {
	t.Helper()
	a := m.asAnswer(t)
	for _, ofTheDialog := range []string{"Via", "To", "Call-ID", "Contact", "Expires"} {
		a.header.Del(ofTheDialog)
	}
	return normalize(t, a)
}

// reportsIn returns what a NOTIFY says apart from the marker, which may come with it or apart.
func reportsIn(t *testing.T, n notification) string {
	t.Helper()
	reports := n.diff.ChildElements()
	if len(reports) == 0 {
		return "an empty NOTIFY\n"
	}
	var text strings.Builder
	for _, report := range slices.DeleteFunc(reports, func(e *etree.Element) bool { return changeIn(e).address == serviceConfig }) {
		report.WriteTo(&text, &etree.WriteSettings{})
		text.WriteString("\n")
	}
	return maskVolatile(text.String())
}
