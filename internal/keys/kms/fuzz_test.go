package kms

import (
	"net/http"
	"testing"
)

func FuzzAnswer(f *testing.F) {
	for _, path := range []string{"/init", keyProvPath(ann, today), "/unknown"} {
		f.Add(ask(fixedKMS(), http.MethodPost, path, ann).Body.Bytes())
	}
	d := sharedDomain()
	sender := must(d.sender())
	f.Fuzz(func(t *testing.T, body []byte) {
		answer, err := parseResponse(body)
		if err != nil {
			return
		}
		if c, err := answer.rootCertificate(today); err == nil {
			period := c.PeriodAt(today)
			if c.Offset >= c.Period || c.PeriodStart(period).After(today) || !c.PeriodStart(period+1).After(today) {
				t.Errorf("accepted the period %d with the offset %d", c.Period, c.Offset)
			}
			c.UID(ann, period)
		}
		keys, err := answer.signingKeys(certificate{Certificate: d.certificate}, sender, ann, thisPeriod)
		if err == nil && (keys.SignerURI != ann || keys.valid.covers(periodStart.Add(month))) {
			t.Errorf("accepted keys for %q, valid %v", keys.SignerURI, keys.valid)
		}
	})
}
