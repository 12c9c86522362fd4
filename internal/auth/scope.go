package auth

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// serviceScopes are those of TS 33.180 annex B.
var serviceScopes = map[string]Scopes{
	"3gpp:mc:ptt_group_management_service":    GroupManagement,
	"3gpp:mc:video_group_management_service":  GroupManagement,
	"3gpp:mc:data_group_management_service":   GroupManagement,
	"3gpp:mc:ptt_config_management_service":   ConfigManagement,
	"3gpp:mc:video_config_management_service": ConfigManagement,
	"3gpp:mc:data_config_management_service":  ConfigManagement,
	"3gpp:mc:ptt_key_management_service":      KeyManagement,
	"3gpp:mc:video_key_management_service":    KeyManagement,
	"3gpp:mc:data_key_management_service":     KeyManagement,
}

const (
	// release13Scope is older than the service scopes, and opens every document, but no keys.
	release13Scope = "3gpp:mcptt:ptt_server"
	// rolePrefix makes a scope of a role's name.
	rolePrefix = "gms:"
)

var roleNames = map[string]Roles{"admin": Admin, "server": Server, "regroup": Regroup}

// ParseRole returns the role of a name: admin, server or regroup.
func ParseRole(name string) (Roles, error) {
	role, ok := roleNames[name]
	if !ok {
		return 0, fmt.Errorf("the role is %q; it must be admin, server or regroup", name)
	}
	return role, nil
}

// scopeNames returns every service scope, and the scopes of the roles.
func scopeNames(roles Roles) []string {
	names := slices.Collect(maps.Keys(serviceScopes))
	for name, role := range roleNames {
		if roles&role != 0 {
			names = append(names, rolePrefix+name)
		}
	}
	slices.Sort(names)
	return names
}

// parseScopes reads space-separated lists of scopes, and skips those it does not know.
func parseScopes(lists []string) (scopes Scopes, roles Roles) {
	for name := range strings.FieldsSeq(strings.Join(lists, " ")) {
		scopes |= serviceScopes[name]
		if name == release13Scope {
			scopes |= AllScopes
		}
		if role, ok := strings.CutPrefix(name, rolePrefix); ok {
			roles |= roleNames[role]
		}
	}
	return scopes, roles
}
