package keys

import (
	"fmt"
	"time"

	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// The names of the key document (TS 24.481 §7.7). It is never stored, and is reached only by subscription.
const (
	AUID      = "org.3gpp.MCPTT-GKTP"
	namespace = "urn:3gpp:ns:mcpttGKTP:1.0"
)

var usage = xcap.Usage{AUID: AUID, Namespace: string(groupdoc.Namespace), Prefixes: map[string]string{"mgktp": namespace}}

// GroupAt returns the canonical ID of the group whose keys an address below AUID names. With no selector it names them too.
func GroupAt(address xcap.Address) (string, error) {
	ref := address.Ref
	groupID, isByID := groups.IDAt(ref)
	if !isByID {
		return "", refusal.BadRequest.New("a key document is at %s/global/byGroupID/{group ID}", AUID)
	}
	selector, err := address.Selector(&usage)
	if err != nil || selector == nil {
		return groupID, err
	}
	outline, err := xmldoc.Parse(`<group xmlns="`+usage.Namespace+`"><list-service uri="`+xmldoc.Escape(ref.Name)+`"><GKTPs xmlns="`+namespace+`"/></list-service></group>`, xmldoc.Limits{})
	if err != nil {
		return "", refusal.BadRequest.New("%.200q cannot be a group's ID", ref.Name)
	}
	if selected, err := selector.Element(outline); err != nil || selector.Kind != xcap.Element || selected.Name().Space != namespace {
		return "", refusal.BadRequest.New("of a key document, subscribe to group/list-service/mgktp:GKTPs")
	}
	return groupID, nil
}

// elementOf returns the GKTPs element that carries one message.
func elementOf(key store.GroupKey, message []byte) string {
	return fmt.Sprintf(`<mgktp:GKTPs xmlns:mgktp="%s"><mgktp:GMK-GKTPs><mgktp:GKTP id="%s" activationtime="%s">%X</mgktp:GKTP></mgktp:GMK-GKTPs></mgktp:GKTPs>`,
		namespace, idOf(key), key.Activation.UTC().Format(time.RFC3339), message)
}

func idOf(key store.GroupKey) string { return fmt.Sprintf("%08x", key.ID) }

// rotationPaths are where the log notes that a group's key is to be replaced: its own, and that of all groups.
func rotationPaths(groupID string) []string {
	return []string{xcap.Ref{AUID: AUID, Folder: "byGroupID", Name: groupID}.Path(), allKeys}
}

const allKeys = AUID + "/global/all"
