package configdoc

import (
	"encoding/xml"
	"fmt"
	"strconv"

	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// StartUp is what an initial configuration tells a client that the server must then honour.
type StartUp struct {
	// DefaultProfile is fetched before login. Its User is "" if there is none.
	DefaultProfile ProfileID
	// CreationXUI is canonical, and names the tree in which clients create groups; "" if there is none.
	CreationXUI string
}

// ProfileID names a user profile by its canonical user and its index.
type ProfileID struct {
	User  string
	Index int
}

// ReadStartUp reads an initial configuration.
func ReadStartUp(doc *xmldoc.Document) StartUp {
	var s StartUp
	root := InitialUE.Schema.Root(doc)
	if profile, ok := root.First(iup.Name("Default-user-profile")); ok {
		s.DefaultProfile.User = uri.Canonical(profile.Attr("User-ID"))
		s.DefaultProfile.Index, _ = strconv.Atoi(profile.Attr("user-profile-index")) // the table reports a bad one
	}
	if xuis := below(root, iup, "on-network", "group-creation-XUI"); len(xuis) > 0 {
		s.CreationXUI = uri.Canonical(xuis[0].Value())
	}
	return s
}

// StandIn returns what a client is given for a default profile before it has logged in:
// a valid profile with that ID, and with no name, contact, group or right.
func StandIn(id ProfileID) string {
	return fmt.Sprintf(xml.Header+`<mcptt-user-profile xmlns="%s" xmlns:cp="%s" XUI-URI="%s" user-profile-index="%d">
  <Status>true</Status>
  <Common index="0">
    <MCPTTUserID>
      <uri-entry>%[3]s</uri-entry>
    </MCPTTUserID>
  </Common>
  <cp:ruleset/>
</mcptt-user-profile>
`, PTTProfile.Namespace, cp, xmldoc.Escape(id.User), id.Index)
}
