package uri

import (
	"errors"
	"testing"
)

func TestTypedIDsAreCompleted(t *testing.T) {
	for typed, want := range map[string]string{
		"ann@example.org": "sip:ann@example.org", "mailto:ann@example.org": "sip:ann@example.org", "SIP: ann@example.org": "sip:ann@example.org",
		"+44 20 7946 0000": "tel:+442079460000", "tel:+1 (555) 010-0100": "tel:+15550100100", "+442079460000@example.org": "sip:+442079460000@example.org",
		"ann": "sip:ann@x.org", "0042": "sip:0042@x.org", "zoe\u0308": "sip:zoë@x.org", "sips:Ann@Example.org": "sips:Ann@Example.org",
	} {
		if got, err := Complete(typed, "x.org"); got != want || err != nil {
			t.Errorf("%q gives %q, %v; want %q", typed, got, err, want)
		}
	}
	if _, err := Complete("ann", ""); !errors.Is(err, ErrNeedsDomain) {
		t.Errorf("with no domain, got %v", err)
	}
}

func TestOnlyAnIDThatMayBeNobodysIsDoubted(t *testing.T) {
	for _, id := range []string{"sip:bo", "tel:442079460000", "tel:+1555;tel:+1556", "sip:4.42E+11@x.org", "sip:sip:a@x.org", "sip:a@x.org.", "sip:a@x.org;bo"} {
		if Doubt(id) == "" {
			t.Errorf("%s is not doubted", id)
		}
	}
	for _, id := range []string{"sip:ann@x.org", "sip:001010123456789@ims.org;user=phone", "tel:+15550100", "tel:7042;phone-context=x.org", "sip:1e5@x.org", "sip:a@x.org;lr"} {
		if cause := Doubt(id); cause != "" {
			t.Errorf("%s is doubted: %s", id, cause)
		}
	}
}

func TestADomainOneSlipAwayIsATypo(t *testing.T) {
	for domain, want := range map[string]bool{
		"fire1.exmaple.org": true, "fire1.exampl.org": true, "fire1.example.orgg": true, "fire1.example.org": false, "fire2.example.org": false, "ems.example.org": false,
	} {
		if IsTypoOf(domain, "fire1.example.org") != want {
			t.Errorf("for %s, want %t", domain, want)
		}
	}
}
