package kms

import (
	"log/slog"
	"time"

	"github.com/mcx-gms/gms/internal/mikey"
	"github.com/mcx-gms/gms/internal/mikey/eccsi"
	"github.com/mcx-gms/gms/internal/mikey/sakke"
)

// Credentials are what it takes to send group keys during one key period.
type Credentials struct {
	Certificate mikey.Certificate
	// Form is how this KMS writes a UID for SAKKE and ECCSI.
	Form   mikey.IDForm
	Period uint64
	// SignerURI is spelled as the KMS keyed it.
	SignerURI string
	Sender    *sakke.Sender
	Signer    *eccsi.Signer
}

// Source is where credentials come from. It is safe for concurrent use.
type Source interface {
	// Credentials is cheap once warm. An error is a refusal.Unavailable that names the cause.
	Credentials(now time.Time) (Credentials, error)
	// LastUntil returns when the signing keys at hand end, or zero if there are none.
	LastUntil(now time.Time) time.Time
}

func clockOrDefault(now func() time.Time) func() time.Time {
	if now == nil {
		return time.Now
	}
	return now
}

func logOrDiscard(log *slog.Logger) *slog.Logger {
	if log == nil {
		return slog.New(slog.DiscardHandler)
	}
	return log
}
