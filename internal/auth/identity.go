package auth

import (
	"slices"
	"time"

	"github.com/mcx-gms/gms/internal/refusal"
)

// Identity is who is asking. The zero one has no credentials.
type Identity struct {
	// IDs are the user's canonical service IDs, the MCPTT ID first, with no repeats.
	IDs    []string `json:"ids"`
	Roles  Roles    `json:"roles"`
	Scopes Scopes   `json:"scopes"`
	// Expires is when the credentials end; zero for an asserted identity.
	Expires time.Time `json:"expires"`
	// Issued is the token's iat; zero if there is none.
	Issued time.Time `json:"issued,omitzero"`
	// SystemUser is who ran a command with the data directory's key, or "".
	SystemUser string `json:"-"`
	// Internal says that the server itself acts, under the name in IDs. No credentials give it.
	Internal bool `json:"-"`
}

// Roles is a set of roles.
type Roles uint8

// The roles. Subscriptions store these values.
const (
	Admin Roles = 1 << iota
	Server
	Regroup
)

// Scopes is a set of the services that credentials open.
type Scopes uint8

// The scopes (TS 33.180 annex B). Subscriptions store these values.
const (
	GroupManagement Scopes = 1 << iota
	ConfigManagement
	// KeyManagement opens the user's private keys at the embedded key management server.
	KeyManagement

	// AllScopes opens every document. It leaves KeyManagement out: administrators' tokens need
	// not have that scope, and neither Release 13's scope nor an asserted identity gives it.
	AllScopes = GroupManagement | ConfigManagement
)

// ServerAs returns the identity with which the server writes by itself, under a name.
func ServerAs(id string) Identity {
	return Identity{IDs: []string{id}, Roles: Admin, Scopes: AllScopes, Internal: true}
}

// Name returns the ID under which the user's changes are recorded, or "".
func (who Identity) Name() string {
	if len(who.IDs) == 0 {
		return ""
	}
	return who.IDs[0]
}

// Is reports whether a canonical ID is one of the user's.
func (who Identity) Is(id string) bool { return slices.Contains(who.IDs, id) }

// Has reports whether the user has any of the roles.
func (who Identity) Has(roles Roles) bool { return who.Roles&roles != 0 }

// Require refuses a user with no credentials, or whose token lacks a scope.
// With no scope it asks for credentials alone.
func (who Identity) Require(scope Scopes) error {
	switch missing := scope &^ who.Scopes; {
	case len(who.IDs) == 0:
		return refusal.NoCredentials.New("the request has no credentials; send the header Authorization: Bearer TOKEN")
	case missing&GroupManagement != 0:
		return refusal.InsufficientScope.New("the token needs a scope such as 3gpp:mc:ptt_group_management_service")
	case missing&ConfigManagement != 0:
		return refusal.InsufficientScope.New("the token needs a scope such as 3gpp:mc:ptt_config_management_service")
	case missing&KeyManagement != 0:
		return refusal.InsufficientScope.New("the request needs a token with a scope such as 3gpp:mc:ptt_key_management_service")
	}
	return nil
}
