package e2e

import (
	"net/url"
	"testing"
)

func setsUpAndSuspends(t *testing.T, b *tab) {
	const ann = "sip:ann@" + domain
	b.signIn(admin, "admin").inspect("empty").press("Set up this server", 200).inspect("set-up")
	b.fill("Domain", domain).press("Set up", 200).shows("radios cannot place calls").inspect("set-up-report")
	b.press("Set the addresses", 200).fill("Call server", callServer).press("Save", 200).shows("Saved").inspect("addresses")

	b.visit("/console/import").upload("group,member,name\nFire,ann,Ann Lee\nFire,bob,Bob Ray\nMedics,cy,Cy Young\n")
	b.press("Preview", 200).press("Import", 200).toggle("Select Fire").inspect("groups-selected")
	b.press("Fire", 200).fill("User ID", "di").press("Review and add", 200).press("Save", 200).shows("sip:di@" + domain)
	b.toggle("Select Bob Ray").toggle("Select sip:di").inspect("members-selected")
	b.press("Remove the selected", 200).shows("Remove 2 members?").inspect("members-removal").press("Remove", 200).shows("1 member")

	b.visit("/console/new-template").fill("Name", "visitor").toggle("make emergency group calls").inspect("template")
	b.press("Create the template", 200).inspect("templates")
	b.press("Edit visitor", 200).inspect("template-edit").visit(consolePath(fire)).press("Edit Ann Lee", 200).inspect("member-edit")
	b.visit("/console/users").press("Add a user", 200).fill("User ID", "eve").fill("Name", hostileName).inspect("user-add").press("Add the user", 200)
	b.visit("/console/users").toggle("Select all").choose("Give the selected", "visitor").inspect("users")
	b.press("Set the template", 200).shows("Give 3 users").inspect("question").press("Set the template", 200)

	b.visit("/console/").fill("Look up a user", "Ann Lee").press("Show", 200).press("Ann Lee", 200)
	b.shows("allow-emergency-group-call is not true").inspect("user-forbidden")
	b.fill("Reason to suspend", "Radio stolen").press("Suspend", 200).press("Suspend", 200).shows("is suspended").inspect("user-suspended")
	b.server.as(ann).get("/api/v1/groups/"+url.PathEscape(fire)).is(t, 403)
	b.visit(consolePath(fire) + "/permissions").shows("Suspended").inspect("matrix-suspended")
}
