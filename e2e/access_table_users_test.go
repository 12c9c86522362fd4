package e2e

import "strings"

// ownUsages starts the AUID of each of gms's own usages.
const ownUsages = "io.github.mcx-gms."

const (
	siteDocument       = "/xcap-root/" + ownUsages + "site/global/site"
	dispatcherDocument = "/xcap-root/" + ownUsages + "template/global/dispatcher"

	usersJSON      = "/api/v1/users"
	dispatcherJSON = "/api/v1/templates/dispatcher"
)

func recordDocument(user string) string {
	return "/xcap-root/" + ownUsages + "user/users/" + user + "/user"
}

func suspensionDocument(user string) string {
	return "/xcap-root/" + ownUsages + "suspension/users/" + user + "/suspension"
}

// ownMediaType returns that of a document of gms's own usages, or "" for any other address.
func ownMediaType(address string) string {
	rest, isOwn := strings.CutPrefix(address, "/xcap-root/"+ownUsages)
	if !isOwn || strings.Contains(address, "/~~/") {
		return ""
	}
	kind, _, _ := strings.Cut(rest, "/")
	return "application/vnd.mcx-gms." + kind + "+xml"
}

func ownXML(root, attributes, content string) string {
	return "<" + root + ` xmlns="https://github.com/mcx-gms/gms/users/1.0" ` + attributes + ">" + content + "</" + root + ">"
}

func suspensionXML(user string) string {
	return ownXML("suspension", `id="`+user+`" since="2020-01-01T00:00:00Z"`, element("reason", "stolen"))
}

func userReads() []accessRow {
	return []accessRow{
		{
			requests{GET(usersJSON), GET(usersJSON + "?q=secret")},
			outcomes{
				aServer | anAdmin: gets(200, showsEntry, showsListed),
				unauthenticated:   gets(401),
				everyoneElse:      gets(403),
			},
		},
		{
			requests{GET(usersJSON + "/" + secretEntry)},
			outcomes{
				aServer | anAdmin: gets(200, showsEntry),
				unauthenticated:   gets(401),
				everyoneElse:      gets(403),
			},
		},
		{
			requests{GET(usersJSON + "/" + secretListed)},
			outcomes{
				aServer | anAdmin: gets(200, dependsOnSecret),
				unauthenticated:   gets(401),
				everyoneElse:      gets(403),
			},
		},
		{
			requests{GET(usersJSON + "/" + plainMember)},
			outcomes{
				thePlainMember | aServer | anAdmin: gets(200),
				unauthenticated:                    gets(401),
				everyoneElse:                       gets(403),
			},
		},
		{
			requests{GET(usersJSON + "/{me}"), GET(managed(profileOf("{me}")))},
			outcomes{
				theRegrouper | thePlainMember | theListingMember: gets(200),
				unauthenticated: gets(401),
				everyoneElse:    gets(404),
			},
		},
		{
			requests{GET(usersJSON + "?suspended=true"), GET(usersJSON + "/" + suspendedUser), GET("/api/v1/templates"), GET(dispatcherJSON)},
			outcomes{
				aServer | anAdmin: gets(200),
				unauthenticated:   gets(401),
				everyoneElse:      gets(403),
			},
		},
		{
			requests{GET("/api/v1/site")},
			outcomes{
				unauthenticated: gets(401),
				everyoneElse:    gets(200),
			},
		},
		// That a profile is derived tells that its user is in some group.
		{
			requests{GET(profileOf(secretEntry))},
			outcomes{
				aServer | anAdmin: gets(200, showsEntry),
				everyoneElse:      gets(403),
			},
		},
		{
			requests{GET(profileOf(secretListed))},
			outcomes{
				aServer | anAdmin: gets(200, showsListed),
				everyoneElse:      gets(403),
			},
		},
		{
			requests{GET(profileOf(listingMember)), HEAD(profileOf(listingMember)), FETCH(profileOf(listingMember))},
			outcomes{
				theListingMember | aServer | anAdmin: gets(200),
				everyoneElse:                         gets(403),
			},
		},
	}
}

// ownDocumentRows has the XCAP requests for the site's settings, a template, a record and a suspension.
func ownDocumentRows() (rows []accessRow) {
	ofNoUser := outcomes{aServer | anAdmin: gets(200), everyoneElse: gets(403)}
	ofOneUser := outcomes{thePlainMember | aServer | anAdmin: gets(200), everyoneElse: gets(403)}
	written, refused := gets(200, writes), gets(409)
	for _, d := range []struct {
		address, node, another string
		readers                outcomes
		// write and removeNode are an administrator's outcomes.
		write, removeNode accessOutcome
	}{
		{siteDocument, "/~~/*/@domain", `"other.example.org"`, ofNoUser, written, refused},
		{dispatcherDocument, "/~~/*/allow[9]", element("allow", "send-data"), ofNoUser, written, written},
		{recordDocument(plainMember), "/~~/*/name", element("name", "another"), ofOneUser, written, written},
		{suspensionDocument(suspendedUser), "/~~/*/reason", element("reason", "another"), ofNoUser, refused, refused},
	} {
		node := d.address + d.node
		for _, row := range []accessRow{
			{requests{GET(d.address), GET(node), HEAD(d.address), HEAD(node), FETCH(d.address)}, d.readers},
			{requests{REWRITE(d.address), DELETE(d.address), PUT(node, d.another)}, outcomes{anAdmin: d.write, everyoneElse: gets(403)}},
			{requests{DELETE(node)}, outcomes{anAdmin: d.removeNode, everyoneElse: gets(403)}},
			{requests{GMOP(d.address, withoutList)}, outcomes{unauthenticated: gets(403), everyoneElse: gets(405)}},
		} {
			for i, request := range row.requests {
				if d.address == siteDocument {
					row.requests[i] = afterInit(request)
				}
			}
			rows = append(rows, row)
		}
	}
	return rows
}

func userWrites() []accessRow {
	const member, newcomer = usersJSON + "/" + plainMember, "sip:newcomer@" + domain
	forAdmins := func(outcome accessOutcome) outcomes {
		return outcomes{anAdmin: outcome, unauthenticated: gets(401), everyoneElse: gets(403)}
	}
	return []accessRow{
		{
			requests{
				JSON("PUT", member, `{"template": "dispatcher"}`),
				JSON("PUT", member, `{"addGroups": ["`+south+`"]}`),
				JSON("POST", member+"/move", `{"from": "`+north+`", "to": "`+south+`"}`),
				JSON("PUT", usersJSON+"/"+userC+"/suspension", `{"reason": "lost"}`),
				JSON("PUT", dispatcherJSON, `{"rights": []}`),
				JSON("POST", "/api/v1/init", `{"domain": "`+domain+`"}`),
				JSON("PATCH", "/api/v1/site", `{"plmn": "23415"}`),
			},
			forAdmins(gets(200, writes)),
		},
		{
			requests{
				JSON("PUT", usersJSON+"/"+newcomer, ""),
				JSON("PUT", usersJSON+"/{me}", `{"template": "dispatcher"}`),
				JSON("PUT", "/api/v1/templates/mine", `{"rights": ["create-groups"]}`),
				afterInit(JSON("POST", "/api/v1/groups", `{"id": "`+unusedID+`"}`)),
			},
			forAdmins(gets(201, writes)),
		},
		{
			requests{DELETE(member), DELETE(usersJSON + "/" + suspendedUser + "/suspension"), DELETE(dispatcherJSON)},
			forAdmins(gets(204, writes)),
		},
		{
			requests{
				PUT(recordDocument("{me}"), ownXML("user", `id="{me}" template="dispatcher"`, "")),
				PUT(suspensionDocument(newcomer), suspensionXML(newcomer)),
				afterInit(PUT(inTree("{me}", "new"), group{id: unusedID}.String())),
			},
			outcomes{
				anAdmin:      gets(201, writes),
				everyoneElse: gets(403),
			},
		},
	}
}
