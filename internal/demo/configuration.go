package demo

import (
	"embed"
	"html"
	"slices"
	"strings"
	"text/template"
)

//go:embed configuration/*.xml
var configuration embed.FS

// user is what differs between the profiles.
type user struct {
	ID, Letter, ParticipantType string
	// InfoID is the ProSe user info ID. Table 5.5.8.3-1 gives A and B the same one.
	InfoID             string
	InGroupD, Regroups bool
	// Contacts starts with the recipient of private emergency calls.
	Contacts []user
}

// Configuration returns the configuration documents, by address below the XCAP
// root. They send a client to the server at baseURL. Only user A may regroup.
func Configuration(baseURL string) map[string]string {
	templates := template.Must(template.ParseFS(configuration, "configuration/*.xml"))
	documents := map[string]string{}
	for usage, name := range map[string]string{
		"ue-init-config": "default.xml", "ue-config": "default.xml", "service-config": "service-config.xml",
	} {
		documents["org.3gpp.mcptt."+usage+"/global/"+name] = fill(templates, usage, strings.TrimRight(baseURL, "/"))
	}
	users := []user{
		{ID: UserA, Letter: "A", ParticipantType: "dispatcher", InfoID: "5555", InGroupD: true, Regroups: true},
		{ID: UserB, Letter: "B", ParticipantType: "first responder", InfoID: "5555", InGroupD: true},
		{ID: UserC, Letter: "C", ParticipantType: "second responder", InfoID: "6666"},
	}
	for i, u := range users {
		u.Contacts = slices.Concat(users[:i], users[i+1:])
		documents["org.3gpp.mcptt.user-profile/users/"+u.ID+"/mcptt-user-profile-0.xml"] = fill(templates, "user-profile", u)
	}
	return documents
}

func fill[T string | user](templates *template.Template, usage string, data T) string {
	var out strings.Builder
	if err := templates.ExecuteTemplate(&out, usage+".xml", data); err != nil {
		panic(err) // the templates are embedded, so only a bug gets here
	}
	return out.String()
}

// IsConfiguration reports whether a text is exactly the demo's document for some base URL.
// That URL can only stand where the demo first puts it.
func IsConfiguration(address, text string) bool {
	const mark = "https://mark.invalid"
	before, after, _ := strings.Cut(Configuration(mark)[address], mark)
	path, _, _ := strings.Cut(after, "<")
	written, _, _ := strings.Cut(strings.TrimPrefix(text, before), path+"<")
	return Configuration(html.UnescapeString(written))[address] == text
}
