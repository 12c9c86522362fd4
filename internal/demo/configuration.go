package demo

import (
	"embed"
	"html"
	"slices"
	"strings"
	"text/template"

	"github.com/mcx-gms/gms/internal/configdoc/starter"
)

//go:embed configuration
var configuration embed.FS

// values is what a template is filled with.
type values struct {
	// user is set for profiles only.
	user
	BaseURL, Domain string
	Services        []string
	// TablesOnly leaves out what the MCPTT documents have beyond the conformance
	// tables. Earlier releases stored them in that form.
	TablesOnly bool
}

// user is what differs between the profiles.
type user struct {
	ID, Letter, ParticipantType string
	// InfoID is the ProSe user info ID. Table 5.5.8.3-1 gives A and B the same one.
	InfoID             string
	InGroupD, Regroups bool
	// Contacts starts with the recipient of private emergency calls.
	Contacts []user
}

// Groups returns the letters of the user's groups, which are the same in every service.
func (u user) Groups() []string {
	if u.InGroupD {
		return []string{"A", "D"}
	}
	return []string{"A"}
}

// Configuration returns the configuration documents of all three services, by address
// below the XCAP root. They send a client to the server at baseURL. Only user A may regroup.
func Configuration(baseURL string) map[string]string {
	return documentsWith(values{BaseURL: baseURL})
}

func documentsWith(v values) map[string]string {
	v.BaseURL = strings.TrimRight(v.BaseURL, "/")
	v.Services = []string{"MCPTT", "MCVideo", "MCData"}
	v.Domain = "mcx.example.org"
	// The demo's own templates replace those of the same names.
	templates := starter.Templates().Funcs(template.FuncMap{"lower": strings.ToLower})
	template.Must(templates.ParseFS(configuration, "configuration/*"))
	documents := map[string]string{}
	add := func(service, kind, path string, v values) {
		var out strings.Builder
		if err := templates.ExecuteTemplate(&out, service+"-"+kind+".xml", v); err != nil {
			panic(err) // the templates are embedded, so only a bug gets here
		}
		documents["org.3gpp."+service+"."+kind+"/"+path] = out.String()
	}

	add("mcptt", "ue-init-config", "global/default.xml", v)
	add("mcptt", "service-config", "global/service-config.xml", v)
	add("mcvideo", "service-config", "global/mcvideo-service-config.xml", v)
	add("mcdata", "service-config", "global/mcdata-service-config.xml", v)
	for _, name := range v.Services {
		service := strings.ToLower(name)
		add(service, "ue-config", "global/default.xml", v)
		for _, u := range users() {
			profile := v
			profile.user = u
			add(service, "user-profile", "users/"+u.ID+"/"+service+"-user-profile-0.xml", profile)
		}
	}
	return documents
}

func users() []user {
	all := []user{
		{ID: UserA, Letter: "A", ParticipantType: "dispatcher", InfoID: "5555", InGroupD: true, Regroups: true},
		{ID: UserB, Letter: "B", ParticipantType: "first responder", InfoID: "5555", InGroupD: true},
		{ID: UserC, Letter: "C", ParticipantType: "second responder", InfoID: "6666"},
	}
	for i := range all {
		all[i].Contacts = slices.Concat(all[:i], all[i+1:])
	}
	return all
}

// IsConfiguration reports whether a text is exactly the demo's document for some base URL,
// as this release or an earlier one wrote it. That URL can only stand where the demo first puts it.
func IsConfiguration(address, text string) bool {
	const mark = "https://mark.invalid"
	before, after, _ := strings.Cut(Configuration(mark)[address], mark)
	path, _, _ := strings.Cut(after, "<")
	written, _, _ := strings.Cut(strings.TrimPrefix(text, before), path+"<")
	baseURL := html.UnescapeString(written)
	return text == Configuration(baseURL)[address] ||
		text == documentsWith(values{BaseURL: baseURL, TablesOnly: true})[address]
}
