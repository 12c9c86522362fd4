package notify

import (
	"cmp"
	"context"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/notify/sipevent"
	"github.com/mcx-gms/gms/internal/refusal"
)

// bearerOf returns the identity in a request's token, or the zero identity if it has no token.
func (n *Notifier) bearerOf(ctx context.Context, request *sipevent.Subscribe, b body) (auth.Identity, error) {
	if b.tokenIsEncrypted && request.Bearer == "" {
		return auth.Identity{}, refusal.Forbidden.New("the access token %s", cannotDecrypt)
	}
	token := cmp.Or(b.token, request.Bearer)
	if token == "" {
		return auth.Identity{}, nil
	}
	who, err := n.Authenticator.Token(ctx, token)
	if err != nil {
		return auth.Identity{}, err
	}
	return who, n.Throttle.Admit(ctx, who)
}

// assertedIn returns the identity that a trusted proxy asserts, or else the zero identity.
func (n *Notifier) assertedIn(request *sipevent.Subscribe) (auth.Identity, error) {
	if !request.Reliable { // a datagram's source can be forged
		return auth.Identity{}, nil
	}
	return n.Authenticator.Asserted(request.Asserted, request.Source.Addr())
}

// identifyOpener returns who asks for a new subscription: the token's bearer, or else whom a proxy asserts.
func (n *Notifier) identifyOpener(ctx context.Context, request *sipevent.Subscribe, bearer auth.Identity) (auth.Identity, error) {
	if bearer.Name() != "" {
		return bearer, nil
	}
	asserted, err := n.assertedIn(request)
	if err != nil {
		return auth.Identity{}, err
	}
	if asserted.Name() == "" {
		return auth.Identity{}, n.needsCredentials(request, "a subscription")
	}
	return asserted, n.Throttle.Admit(ctx, asserted)
}

// identifyRefresher checks who sent a refresh. If the request proves that it comes from the subscriber,
// the result is the dialog's identity from now on. If it proves nothing, the result is the zero identity.
func (n *Notifier) identifyRefresher(ctx context.Context, request *sipevent.Subscribe, bearer, subscriber auth.Identity) (auth.Identity, error) {
	wrongIdentity := refusal.Forbidden.New("the subscription belongs to another identity")
	if bearer.Name() != "" {
		if !bearer.Is(subscriber.Name()) {
			return auth.Identity{}, wrongIdentity
		}
		return bearer, nil
	}

	asserted, err := n.assertedIn(request)
	restsOnToken := !subscriber.Expires.IsZero()
	switch {
	case restsOnToken && asserted.Is(subscriber.Name()):
		// An asserted identity does not change the token's roles, scopes or lifetime.
		return subscriber, n.Throttle.Admit(ctx, subscriber)
	case restsOnToken:
		// A SIP core asserts the IMS identity on every request, and that is not the MC identity.
		return auth.Identity{}, n.Throttle.AdmitRefresh(subscriber)
	case err != nil:
		return auth.Identity{}, err
	case asserted.Name() == "":
		return auth.Identity{}, n.Throttle.AdmitRefresh(subscriber)
	case !asserted.Is(subscriber.Name()):
		return auth.Identity{}, wrongIdentity
	}
	return asserted, n.Throttle.Admit(ctx, asserted)
}

// needsCredentials refuses what a request asked for, and says why its asserted identity did not count.
func (n *Notifier) needsCredentials(request *sipevent.Subscribe, what string) error {
	remedy := "put a token in mcptt-access-token"
	switch {
	case request.Asserted == "":
	case !request.Reliable:
		remedy = "P-Asserted-Identity is not believed over UDP; send it by TCP or TLS from a trusted proxy, or " + remedy
	case !n.Authenticator.TrustsProxy(request.Source.Addr()):
		remedy = "P-Asserted-Identity is believed only from a --trusted-proxy; " + remedy
	}
	return refusal.Forbidden.New("%s needs the subscriber's credentials: %s", what, remedy)
}
