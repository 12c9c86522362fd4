package client_test

import (
	"encoding/json"
	"errors"
	"flag"
	"net/http"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/testenv/fixture"
	"github.com/mcx-gms/gms/internal/xcap"
)

// setUnlessGiven gives one of rapid's flags another default.
func setUnlessGiven(t *testing.T, name, value string) {
	given := false
	flag.Visit(func(f *flag.Flag) { given = given || f.Name == name })
	if !given {
		must(t, flag.Lookup(name).Value.Set(value))
	}
}

// Search further with -rapid.seed and -rapid.checks.
func TestMirrorAnswersAsTheServerDoes(t *testing.T) {
	setUnlessGiven(t, "rapid.seed", "18")
	setUnlessGiven(t, "rapid.checks", "8")
	rapid.Check(t, func(r *rapid.T) {
		scopes := rapid.SampledFrom([]auth.Scopes{auth.AllScopes, auth.GroupManagement}).Draw(r, "scopes")
		w := &world{site: newSite(t, callServer(scopes)), test: t}
		w.setUp(r)
		w.mirror = w.startMirror(t)
		defer w.mirror.Close()
		w.catchUp(r, w.mirror)
		r.Repeat(map[string]func(*rapid.T){
			"":         w.check,
			"edit":     w.edit,
			"edit too": w.edit,
			"edits":    w.editThrice,
			"wait":     w.wait,
			"outage":   w.outage,
		})
	})
}

// world is a small site, so that random edits meet each other.
type world struct {
	*site
	test   *testing.T
	mirror *client.Mirror
}

func drawID(r *rapid.T, label string, names ...string) string {
	return fixture.ID(rapid.SampledFrom(names).Draw(r, label))
}

func drawUser(r *rapid.T) string  { return drawID(r, "user", "ann", "bob", "cat") }
func drawGroup(r *rapid.T) string { return drawID(r, "group", "fire", "ems") }
func drawAnyGroup(r *rapid.T) string {
	return drawID(r, "group", "fire", "ems", "patch")
}

func drawMinutes(r *rapid.T) time.Duration {
	return time.Duration(rapid.IntRange(1, 4).Draw(r, "minutes")) * time.Minute
}

func (w *world) drawEnd(r *rapid.T) client.End {
	if rapid.IntRange(0, 3).Draw(r, "permanent") == 3 {
		return client.NoEnd()
	}
	return client.EndAt(w.now().Add(drawMinutes(r)))
}

func (w *world) setUp(r *rapid.T) {
	_, err := w.admin.Init(r.Context(), client.Init{Domain: "example.org"})
	must(r, err)
	w.putLists(r)
	for _, name := range []string{"fire", "ems"} {
		must(r, w.createGroup(r, fixture.ID(name)))
	}
}

func (w *world) createGroup(r *rapid.T, id string) error {
	change := client.GroupChange{Services: []string{"mcptt", "mcvideo"}, Members: []client.Member{{ID: drawUser(r)}}}
	if rapid.Bool().Draw(r, "has a list") {
		change.Lists = []string{fixture.ListAddress("crew")}
	}
	_, _, err := w.admin.CreateGroup(r.Context(), client.NewGroup{ID: id, Owner: fixture.Owner, GroupChange: change})
	return err
}

func (w *world) putLists(r *rapid.T) {
	w.PutLists(w.test, `<list name="crew"><entry uri="`+drawUser(r)+`"/></list><list name="chiefs"><entry uri="`+drawUser(r)+`"/></list>`)
}

func (w *world) check(r *rapid.T) {
	w.catchUp(r, w.mirror)
	w.compareAll(r)
}

func (w *world) compareAll(r *rapid.T) {
	for _, group := range []string{"fire", "ems", "patch"} {
		for _, user := range []string{"ann", "bob", "cat", "ann-video"} {
			w.compare(r, w.mirror, fixture.ID(group), fixture.ID(user))
		}
	}
}

// wait stops at the instant of a boundary, or just before it and then at it.
func (w *world) wait(r *rapid.T) {
	w.pass(drawMinutes(r) - time.Nanosecond)
	if rapid.Bool().Draw(r, "looks just before") {
		w.compareAll(r)
	}
	w.pass(time.Nanosecond)
}

func (w *world) outage(r *rapid.T) {
	w.cut(rapid.SampledFrom([]int{http.StatusBadGateway, http.StatusUnauthorized}).Draw(r, "status"))
	w.wait(r)
	w.compareAll(r)
	w.editThrice(r)
	w.mend()
}

func (w *world) editThrice(r *rapid.T) {
	for range 3 {
		w.edit(r)
	}
}

// edit makes one change, which the server may refuse as a conflict or as aimed at nothing.
func (w *world) edit(r *rapid.T) {
	kinds := []string{
		"regroup", "member", "rule", "suspend", "template", "record", "profile", "lists", "video", "expire",
		"resume", "disable", "end of patch", "remove member", "remove rule", "delete or create",
	}
	var err error
	ctx, c := r.Context(), w.admin
	// rapid favours small numbers, and the remainder evens that out.
	kind := kinds[rapid.Uint32().Draw(r, "kind")%uint32(len(kinds))]
	switch kind {
	case "member":
		_, err = c.PutMember(ctx, drawGroup(r), drawUser(r), client.MemberDetails{Until: w.drawEnd(r)})
	case "video":
		settings := client.Settings{"mcvideo-mcvideo-id": json.RawMessage(`{"uri": "` + fixture.ID("ann-video") + `"}`)}
		_, err = c.PutMember(ctx, drawGroup(r), ann, client.MemberDetails{Settings: settings, Until: w.drawEnd(r)})
	case "remove member":
		_, err = c.RemoveMember(ctx, drawGroup(r), drawUser(r))
	case "rule":
		_, err = c.PutRule(ctx, drawAnyGroup(r), w.drawRule(r))
	case "remove rule":
		_, err = c.RemoveRule(ctx, drawAnyGroup(r), "extra")
	case "lists":
		w.putLists(r)
	case "regroup":
		patch := client.NewGroup{ID: fixture.ID("patch"), Owner: fixture.Owner, Constituents: []string{fixture.ID("fire"), fixture.ID("ems")}}
		patch.Until = w.drawEnd(r)
		_, _, err = c.CreateGroup(ctx, patch)
	case "end of patch":
		_, _, err = c.ChangeGroup(ctx, fixture.ID("patch"), client.GroupChange{Until: w.drawEnd(r)})
	case "disable":
		value := json.RawMessage(rapid.SampledFrom([]string{"null", "true"}).Draw(r, "disabled"))
		_, _, err = c.ChangeGroup(ctx, drawAnyGroup(r), client.GroupChange{Settings: client.Settings{"on-network-disabled": value}})
	case "delete or create":
		id := drawAnyGroup(r)
		if g, _ := c.Group(ctx, id); g.RegroupedInto != "" {
			id = g.RegroupedInto // a constituent cannot be deleted
		}
		if err = c.DeleteGroup(ctx, id); err == nil && id != fixture.ID("patch") {
			err = w.createGroup(r, id)
		}
	case "template":
		rights := rapid.SampledFrom([][]string{{}, {"emergency-call"}}).Draw(r, "rights")
		_, _, err = c.PutTemplate(ctx, rapid.SampledFrom([]string{"default", "crew"}).Draw(r, "template"), rights)
	case "record":
		if _, _, err = c.PutTemplate(ctx, "bare", nil); err == nil {
			_, _, err = c.PutUser(ctx, drawUser(r), client.UserChange{Template: new(rapid.SampledFrom([]string{"bare", "crew", ""}).Draw(r, "template"))})
		}
	case "profile":
		w.storeProfile(r)
	case "suspend":
		_, _, err = c.SuspendUser(ctx, drawUser(r), "")
	case "resume":
		// A resumption waits, in real time, for the clock's next second.
		w.pass(time.Minute - time.Millisecond)
		_, err = c.ResumeUser(ctx, drawUser(r))
		w.pass(time.Millisecond)
	case "expire":
		_, err = w.Groups.Expire(ctx)
	}
	r.Logf("%s: %v", kind, err)
	if !errors.Is(err, client.ErrNotFound) && !errors.Is(err, client.ErrConflict) {
		must(r, err)
	}
}

func (w *world) drawRule(r *rapid.T) client.Rule {
	conditions := rapid.SampledFrom([]client.Conditions{
		{Member: true}, {Users: []string{fixture.ID("ann")}}, {Lists: []string{fixture.ListAddress("chiefs")}}, {OtherIdentity: true},
	}).Draw(r, "conditions")
	if !rapid.Bool().Draw(r, "always valid") {
		from := w.now().Add(drawMinutes(r) - 2*time.Minute)
		conditions.Validity = []client.Period{{From: from.Format(time.RFC3339), Until: from.Add(drawMinutes(r)).Format(time.RFC3339)}}
	}
	return client.Rule{ID: "extra", Conditions: conditions, Actions: map[string]bool{"allow-MCPTT-emergency-call": true, "on-network-allow-getting-member-list": true}}
}

// storeProfile stores a user's profile as the server gives it, with another Status.
func (w *world) storeProfile(r *rapid.T) {
	admin := xcap.Caller{Identity: fixture.Admin()}
	ref := xcap.Ref{AUID: "org.3gpp.mcptt.user-profile", XUI: drawUser(r), Name: "mcptt-user-profile-0.xml"}
	_, _, err := w.admin.PutUser(r.Context(), ref.XUI, client.UserChange{Name: new("Someone")})
	must(r, err)
	profile, err := w.Documents.Read(r.Context(), admin, ref)
	must(r, err)
	text := strings.NewReplacer("Status>true<", "Status>false<", "Status>false<", "Status>true<").Replace(profile.Doc.String())
	_, err = w.Documents.Write(r.Context(), admin, ref, fixture.Replacing(text))
	must(r, err)
}
