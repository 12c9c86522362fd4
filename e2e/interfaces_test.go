package e2e

import (
	"encoding/json"
	"fmt"
	"html"
	"net/http"
	"net/url"
	"strings"
	"testing"
)

// The interfaces through which a group is changed.
const (
	overXCAP    = "xcap"
	overJSON    = "json"
	commandLine = "command-line"
	inConsole   = "console"
)

// operator changes groups of its own through one interface.
type operator struct {
	t      *testing.T
	server *server
	admin  client
	// The IDs of its groups start with the interface's name.
	first, second, joined string
}

// groupOperation is one thing that an administrator does, as each interface words it.
type groupOperation struct {
	name    string
	through map[string]func(operator)
}

func TestEachGroupOperationMeansTheSameThroughEveryInterface(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).start(t)
	operatorOf := func(name string) operator {
		id := func(group string) string { return "sip:" + name + "." + group + "@" + domain }
		return operator{t, s, s.asAdmin(), id("first"), id("second"), id("joined")}
	}
	previous := operatorOf(overJSON).results(overJSON)
	for _, operation := range groupOperations() {
		results := map[string]string{}
		for _, name := range []string{overXCAP, overJSON, commandLine, inConsole} {
			operation.through[name](operatorOf(name))
			results[name] = operatorOf(name).results(name)
		}
		if results[overJSON] == previous {
			t.Errorf("%s changed nothing", operation.name)
		}
		previous = results[overJSON]
		for name, result := range results {
			if result != results[overJSON] {
				t.Fatalf("%s through %s gives\n%s\nand through JSON\n%s", operation.name, name, result, results[overJSON])
			}
		}
		if operation.name == "regroup" {
			s.asAdmin().permissions(t, operatorOf(commandLine).joined, userA).grants(t, videoEmergencyCall, "inherited")
		}
	}
}

func groupOperations() []groupOperation {
	const priority = "mcvideo-on-network-group-priority"
	videoRights := []string{initiate, join, videoEmergencyCall, "mcvideo-allow-emergency-alert", "mcvideo-allow-imminent-peril-call"}
	forBoth := func(create func(o operator, id string)) func(operator) {
		return func(o operator) {
			create(o, o.first)
			create(o, o.second)
		}
	}
	return []groupOperation{
		{"create", map[string]func(operator){
			overXCAP: forBoth(func(o operator, id string) {
				g := group{id: id, name: "Drone", list: entries(userA), rules: rule("members", "<is-list-member/>", videoRights...), settings: supports("mcvideo")}
				o.admin.put(inTree(admin, id), g.String()).is(o.t, 201)
			}),
			overJSON: forBoth(func(o operator, id string) {
				o.json("POST", "", `{"id": "`+id+`", "name": "Drone", "services": ["mcvideo"], "members": [{"id": "`+userA+`"}]}`)
			}),
			commandLine: forBoth(func(o operator, id string) {
				o.command("group create " + id + " --name Drone --service mcvideo --member " + userA + " --owner " + admin)
			}),
			inConsole: forBoth(func(o operator, id string) { o.form("", "/new", "id="+id+"&name=Drone&service=mcvideo&members="+userA) }),
		}},
		{"change a setting", map[string]func(operator){
			overXCAP: func(o operator) {
				o.admin.put(byID(o.first)+inService+"/mcpttgi:"+priority, setting(priority, "7")).is(o.t, 201)
			},
			overJSON:    func(o operator) { o.json("PATCH", "/"+o.first, `{"settings": {"`+priority+`": 7}}`) },
			commandLine: func(o operator) { o.command("group edit " + o.first + " --set " + priority + "=7") },
			inConsole:   func(o operator) { o.form(o.first, "/settings", priority+"=7") },
		}},
		{"add a member", map[string]func(operator){
			overXCAP:    func(o operator) { o.admin.put(byID(o.second)+entryOf(userB), entries(userB)).is(o.t, 201) },
			overJSON:    func(o operator) { o.json("PUT", "/"+o.second+"/members/"+userB, "") },
			commandLine: func(o operator) { o.command("member add " + o.second + " " + userB) },
			inConsole:   func(o operator) { o.form(o.second, "", "user="+userB) },
		}},
		{"add a rule", map[string]func(operator){
			overXCAP: func(o operator) {
				o.admin.put(byID(o.second)+inService+`/cp:ruleset/cp:rule[@id="pilot"]`, rule("pilot", only(userB), seeMembers)).is(o.t, 201)
			},
			overJSON: func(o operator) {
				o.json("PUT", "/"+o.second+"/rules/pilot", `{"conditions": {"users": ["`+userB+`"]}, "actions": {"`+seeMembers+`": true}}`)
			},
			commandLine: func(o operator) {
				o.editor(o.second, "</cp:ruleset>", rule("pilot", only(userB), seeMembers)+"</cp:ruleset>")
			},
			inConsole: func(o operator) { o.form(o.second, "/rules", "id=pilot&users="+userB+"&allow."+seeMembers+"=on") },
		}},
		{"regroup", map[string]func(operator){
			overXCAP: func(o operator) {
				o.admin.regroup(inTree(admin, o.joined), withoutRules(o.joined, o.first, o.second)).is(o.t, 200)
			},
			overJSON: func(o operator) {
				o.json("POST", "", `{"id": "`+o.joined+`", "constituents": ["`+o.first+`", "`+o.second+`"]}`)
			},
			commandLine: func(o operator) { o.command("group regroup " + o.joined + " " + o.first + " " + o.second) },
			inConsole:   func(o operator) { o.form("", "/regroup", "id="+o.joined+"&group="+o.first+"&group="+o.second) },
		}},
		{"remove a member", map[string]func(operator){
			overXCAP:    func(o operator) { o.admin.delete(byID(o.second)+entryOf(userB)).is(o.t, 200) },
			overJSON:    func(o operator) { o.json("DELETE", "/"+o.second+"/members/"+userB, "") },
			commandLine: func(o operator) { o.command("member remove " + o.second + " " + userB) },
			inConsole:   func(o operator) { o.form(o.second, "", "remove="+userB) },
		}},
		{"undo", map[string]func(operator){
			// XCAP has no history, so its client sends the old version again.
			overXCAP: func(o operator) {
				old := o.admin.get("/api/v1/groups/"+o.second+"/history/"+o.revisionBeforeLast(o.second)).is(o.t, 200)
				o.admin.put(byID(o.second), old.body).is(o.t, 200)
			},
			overJSON: func(o operator) {
				o.json("POST", "/"+o.second+"/restore", `{"revision": `+o.revisionBeforeLast(o.second)+`}`)
			},
			commandLine: func(o operator) { o.command("restore " + o.second) },
			inConsole:   func(o operator) { o.form(o.second, "/restore", "revision="+o.revisionBeforeLast(o.second)) },
		}},
		{"tear down", map[string]func(operator){
			overXCAP:    func(o operator) { o.admin.delete(byID(o.joined)).is(o.t, 200) },
			overJSON:    func(o operator) { o.json("DELETE", "/"+o.joined, "") },
			commandLine: func(o operator) { o.command("group delete " + o.joined) },
			inConsole:   func(o operator) { o.form(o.joined, "/teardown", "") },
		}},
		{"delete", map[string]func(operator){
			overXCAP:    func(o operator) { o.admin.delete(byID(o.first)).is(o.t, 200) },
			overJSON:    func(o operator) { o.json("DELETE", "/"+o.first, "") },
			commandLine: func(o operator) { o.command("group delete " + o.first) },
			inConsole:   func(o operator) { o.form(o.first, "/delete", "delete=1") },
		}},
	}
}

// results describes the operator's groups and their decisions, less what names the interface or the caller.
func (o operator) results(name string) string {
	var text strings.Builder
	for _, id := range []string{o.first, o.second, o.joined} {
		if o.admin.get(byID(id)).status == http.StatusNotFound {
			text.WriteString("absent\n")
			continue
		}
		g := o.admin.groupJSON(o.t, id)
		g.ETag, g.Owner = "", ""
		must(o.t, json.NewEncoder(&text).Encode(g))
		for _, user := range []string{userA, userB} {
			fmt.Fprintln(&text, user, o.admin.allowedIn(o.t, user, id))
		}
	}
	return strings.ReplaceAll(text.String(), name+".", "")
}

func (o operator) json(method, path, body string) {
	if a := o.admin.do(method, "/api/v1/groups"+path, "application/json", strings.NewReader(body)); a.err != nil || a.status >= 300 {
		o.t.Fatalf("%+v", a)
	}
}

func (o operator) command(line string) { o.server.typed(line).exitsSaying(o.t, 0) }

// editor runs gms group edit with an editor that replaces some text.
func (o operator) editor(id, old, replacement string) {
	dir := o.server.dir
	edited := writeFile(o.t, dir, "edited.xml", strings.Replace(o.admin.get(byID(id)).body, old, replacement, 1))
	cmd := command(o.t.Context(), dir, binary, "group", "edit", id)
	cmd.Env = append(cmd.Env, "TMPDIR="+dir, "VISUAL=cp "+edited)
	finish(cmd).exitsSaying(o.t, 0)
}

// form sends fields to a page of a group, or of the console itself if id is "", and accepts the review.
func (o operator) form(id, page, fields string) {
	token, err := o.server.token(admin, "admin")
	must(o.t, err)
	browser, address := o.server.anonymous().withSession(token), "/console"+page
	form, err := url.ParseQuery(fields)
	must(o.t, err)
	form.Set("csrf", formToken.FindStringSubmatch(browser.get("/console/new").is(o.t, 200).body)[1])
	if id != "" {
		address = "/console/groups/" + id + page
		form.Set("etag", strings.Trim(o.admin.etagOf(o.t, byID(id)), `"`))
	}
	a := browser.postForm(o.t, address, form)
	if field := confirmation.FindStringSubmatch(a.body); field != nil {
		form.Set(field[1], html.UnescapeString(field[2]))
		a = browser.postForm(o.t, address, form)
	}
	a.is(o.t, http.StatusSeeOther)
}

func (o operator) revisionBeforeLast(id string) string {
	var history struct {
		Revisions []struct{ Revision json.Number }
	}
	must(o.t, json.Unmarshal([]byte(o.admin.get("/api/v1/groups/"+id+"/history").is(o.t, 200).body), &history))
	return history.Revisions[1].Revision.String()
}
