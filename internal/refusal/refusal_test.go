package refusal_test

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/internal/refusal"
)

func prepare(ctx context.Context, err error) (refused *refusal.Error, header http.Header, logged string) {
	var log strings.Builder
	w := httptest.NewRecorder()
	refused = refusal.Prepare(w, httptest.NewRequestWithContext(ctx, http.MethodGet, "/", nil), slog.New(slog.NewTextHandler(&log, nil)), err)
	return refused, w.Header(), log.String()
}

func TestEachKindHasItsStatusAndHeaders(t *testing.T) {
	for kind, want := range map[refusal.Kind]struct {
		status    int
		challenge string
	}{
		refusal.BadRequest:         {400, ""},
		refusal.NoCredentials:      {401, `Bearer realm="gms"`},
		refusal.InvalidToken:       {401, `Bearer realm="gms", error="invalid_token"`},
		refusal.InsufficientScope:  {403, `Bearer realm="gms", error="insufficient_scope"`},
		refusal.Forbidden:          {403, ""},
		refusal.NotFound:           {404, ""},
		refusal.MethodNotAllowed:   {405, ""},
		refusal.Conflict:           {409, ""},
		refusal.PreconditionFailed: {412, ""},
		refusal.TooLarge:           {413, ""},
		refusal.AddressTooLong:     {414, ""},
		refusal.WrongMediaType:     {415, ""},
		refusal.Internal:           {500, ""},
		refusal.Unavailable:        {503, ""},
	} {
		refused, header, logged := prepare(t.Context(), kind.New("no"))
		if refused.Kind.Status() != want.status || header.Get("WWW-Authenticate") != want.challenge {
			t.Errorf("%s: %d %v, want %v", kind, refused.Kind.Status(), header, want)
		}
		if (header.Get("Retry-After") != "") != (want.status == 503) || (logged != "") != (want.status >= 500) {
			t.Errorf("%s: Retry-After %q, log %q", kind, header.Get("Retry-After"), logged)
		}
	}
}

func TestRefusalKeepsItsKindWhenWrappedOrBare(t *testing.T) {
	for _, err := range []error{
		fmt.Errorf("reading: %w", refusal.NotFound.New("no group %d", 7)),
		fmt.Errorf("reading: %w", refusal.NotFound),
		refusal.NotFound,
	} {
		if !errors.Is(err, refusal.NotFound) || errors.Is(err, refusal.Forbidden) || refusal.Of(err).Kind != refusal.NotFound {
			t.Errorf("%q is of the kind %q", err, refusal.Of(err).Kind)
		}
	}
}

func TestCauseGoesToTheLogAndNotToTheCaller(t *testing.T) {
	cause := errors.New("driver detail")
	for _, err := range []error{cause, refusal.Unavailable.New("the database is down").Because(cause)} {
		refused, _, logged := prepare(t.Context(), err)
		if strings.Contains(refused.Message, "driver") || !strings.Contains(logged, "driver detail") || !errors.Is(refused, cause) {
			t.Errorf("told %q, logged %q", refused.Message, logged)
		}
	}
}

func TestCallerThatLeftIsNoFailureToLog(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, _, logged := prepare(ctx, ctx.Err()); logged != "" {
		t.Errorf("logged %q", logged)
	}
}
