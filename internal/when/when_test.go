package when

import (
	"strings"
	"testing"
	"time"
	_ "time/tzdata"
)

func londonAt(t *testing.T, text string) time.Time {
	t.Helper()
	london, err := time.LoadLocation("Europe/London")
	if err != nil {
		t.Fatal(err)
	}
	at, err := time.ParseInLocation(time.DateTime, text, london)
	if err != nil {
		t.Fatal(err)
	}
	return at
}

func TestAnEndIsReadInTheTypistsZone(t *testing.T) {
	now := londonAt(t, "2030-07-01 09:30:00") // in summer time, an hour ahead of UTC
	for text, want := range map[string]string{
		"12h": "2030-07-01T20:30:00Z", "1d12h": "2030-07-02T20:30:00Z", "90 minutes": "2030-07-01T10:00:00Z", "1.5H": "2030-07-01T10:00:00Z",
		"18:00": "2030-07-01T17:00:00Z", "6:00 pm": "2030-07-01T17:00:00Z", "18:00 UTC": "2030-07-01T18:00:00Z",
		"2030-07-02": "2030-07-02T23:00:00Z", "2030-07-02T08:00": "2030-07-02T07:00:00Z", "2030-07-02 08:00 BST": "2030-07-02T07:00:00Z",
		"2030-07-02T08:00:00+02:00": "2030-07-02T06:00:00Z", "2030-07-02 08:00 +0200": "2030-07-02T06:00:00Z",
		"25/12/2030": "2030-12-26T00:00:00Z", "12/25/2030 12:00 AM": "2030-12-25T00:00:00Z", "08.08.2030 10:00": "2030-08-08T09:00:00Z",
		"2 Aug 2030": "2030-08-02T23:00:00Z", "August 2, 2030 10:00": "2030-08-02T09:00:00Z",
	} {
		if got, err := End(text, now); err != nil || got.UTC().Format(time.RFC3339) != want {
			t.Errorf("%q is %v, %v; want %s", text, got.UTC(), err, want)
		}
	}
}

func TestAnEndThatIsPastOrUnclearIsRefusedWithTheCause(t *testing.T) {
	now := londonAt(t, "2030-07-01 09:30:00")
	for text, cause := range map[string]string{
		"09:00": "in the past", "-1h": "in the past", "0s": "in the past", "2030-06-30": "in the past",
		"03/04/2031": "3 April and as 4 March", "01/02/31": "any part may be the year",
		"2030-10-27 01:30": "clocks go back", "2031-03-30 01:30": "clocks go forward",
		"31/02/2031": "does not exist", "25:00": "does not exist", "18:00 IST": "zone IST", "9999-12-31": "write never",
		"": "no duration or time", "12": "no duration or time", "soon": "no duration or time", "5ms": "no duration or time", "99999999999w": "no duration or time",
	} {
		if got, err := End(text, now); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%q is %v, %v; want a refusal with %q", text, got, err, cause)
		}
	}
}

func TestSinceLooksBack(t *testing.T) {
	now := londonAt(t, "2030-07-01 09:30:00")
	for text, want := range map[string]string{"24h": "2030-06-30 09:30:00", "Yesterday": "2030-06-30 00:00:00", "2030-06-01": "2030-06-01 00:00:00"} {
		if got, err := Since(text, now); err != nil || !got.Equal(londonAt(t, want)) {
			t.Errorf("%q is %v, %v; want %s", text, got, err, want)
		}
	}
}
