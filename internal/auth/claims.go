package auth

import (
	"bytes"
	"encoding/json"
	"errors"
	"strings"

	"github.com/golang-jwt/jwt/v5"
)

// claims are those of an access token (TS 33.180 annex B).
type claims struct {
	jwt.RegisteredClaims
	scope                        jwt.ClaimStrings
	mcpttID, mcvideoID, mcdataID string
	// all holds every claim by its exact name.
	all map[string]json.RawMessage
}

// UnmarshalJSON reads each claim under its exact name (RFC 7519 §7.3), and under
// another letter case only if that is absent. Left to itself, encoding/json would
// let a later MCPTT_ID override mcptt_id.
func (c *claims) UnmarshalJSON(payload []byte) error {
	names, err := c.readAll(payload)
	if err != nil {
		return err
	}
	find := func(wanted string) json.RawMessage {
		value, exact := c.all[wanted]
		for _, name := range names {
			if !exact && strings.EqualFold(name, wanted) {
				value = c.all[name]
			}
		}
		return value
	}
	if decodeClaim(find("iat"), &c.IssuedAt) != nil {
		c.IssuedAt = nil // one that cannot be read counts as none, and refuses nobody
	}
	return errors.Join(
		decodeClaim(find("iss"), &c.Issuer),
		decodeClaim(find("aud"), &c.Audience),
		decodeClaim(find("exp"), &c.ExpiresAt),
		decodeClaim(find("nbf"), &c.NotBefore),
		decodeClaim(find("scope"), &c.scope),
		decodeClaim(find("mcptt_id"), &c.mcpttID),
		decodeClaim(find("mcvideo_id"), &c.mcvideoID),
		decodeClaim(find("mcdata_id"), &c.mcdataID),
	)
}

// readAll fills c.all, and returns the claims' names in the token's order.
func (c *claims) readAll(payload []byte) ([]string, error) {
	decoder := json.NewDecoder(bytes.NewReader(payload))
	if start, err := decoder.Token(); err != nil || start != json.Delim('{') {
		return nil, errors.New("the claims are not a JSON object")
	}
	c.all = map[string]json.RawMessage{}
	var names []string
	for decoder.More() {
		key, err := decoder.Token()
		if err != nil {
			return nil, err
		}
		var value json.RawMessage
		if err := decoder.Decode(&value); err != nil {
			return nil, err
		}
		name, _ := key.(string)
		c.all[name] = value
		names = append(names, name)
	}
	return names, nil
}

func decodeClaim[T any](value json.RawMessage, into *T) error {
	if value == nil {
		return nil
	}
	return json.Unmarshal(value, into)
}

// texts returns a claim that is a string or an array of strings. A claim of
// another type means something else to its issuer, and gives nothing.
func (c *claims) texts(name string) []string {
	var texts jwt.ClaimStrings
	if decodeClaim(c.all[name], &texts) != nil {
		return nil
	}
	return texts
}
