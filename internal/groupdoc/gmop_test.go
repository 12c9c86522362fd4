package groupdoc_test

import (
	"encoding/xml"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/groupdoc"
)

func request(content string) string {
	return `<g:document xmlns:g="urn:3gpp:ns:mcpttGMOP:1.0" ` + bindings + "><x:a/><g:request><g:unknown/>" + content + "</g:request></g:document>"
}

func TestReadingWithoutMembersIgnoresUnknownElements(t *testing.T) {
	if got, err := groupdoc.ReadRequest(parse(t, request("<g:get-excluding-memberlist/><x:a/>"))); err != nil || got.Temporary != nil {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestGroupToFormKeepsTheBindingsOfItsEnvelope(t *testing.T) {
	group := strings.Replace(temporaryDocument(""), " "+bindings, "", 1)
	got, err := groupdoc.ReadRequest(parse(t, request("<g:group-regroup-creation><x:a/>"+group+"</g:group-regroup-creation>")))
	if err != nil || got.Temporary == nil {
		t.Fatalf("got %v, %v", got, err)
	}
	if formed := read(t, got.Temporary.String()); formed.ID != "sip:t@example.org" || len(formed.Constituents) != 2 {
		t.Errorf("read as %+v", formed)
	}
}

func TestOtherRequestsAreRefusedWithTheCause(t *testing.T) {
	for text, cause := range map[string]string{
		"<document><request><get-excluding-memberlist/></request></document>": "urn:3gpp:ns:mcpttGMOP:1.0",
		groupdoc.CreationResponse("1"):                                        "holding a request",
		request("<x:get-excluding-memberlist/>"):                              "must hold get-excluding-memberlist",
		request("<g:group-regroup-creation/>"):                                "needs a group",
		request("<g:group-regroup-check/>"):                                   "two providers",
		request("<g:group-regroup-notification/>"):                            "two providers",
	} {
		if _, err := groupdoc.ReadRequest(parse(t, text)); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: %v, want %q", text, err, cause)
		}
	}
}

func TestCreationResponseCarriesTheETagAsAGetDoes(t *testing.T) {
	var response struct {
		XMLName xml.Name `xml:"urn:3gpp:ns:mcpttGMOP:1.0 document"`
		ETag    string   `xml:"response>group-regroup-creation-response>temporary-group-document-ETag"`
	}
	if err := xml.Unmarshal([]byte(groupdoc.CreationResponse("7-a&b")), &response); err != nil || response.ETag != `"7-a&b"` {
		t.Errorf("got %q, %v", response.ETag, err)
	}
}
