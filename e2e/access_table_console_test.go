package e2e

import (
	"encoding/base64"
	"net/http"
	"net/url"
	"strings"
	"testing"
)

// The console redirects a caller with no session to the sign-in page, with 303.
func consoleReads() []accessRow {
	const ownersDocument = "/console/users/" + owner + "/document?usage="
	return []accessRow{
		{
			requests{GET("/console/users/" + secretEntry), GET("/console/users/" + secretVideo)},
			outcomes{
				aServer | anAdmin:           gets(200, showsEntry),
				theListingMember | theOwner: gets(200, dependsOnSecret),
				unauthenticated:             gets(303),
				everyoneElse:                gets(200),
			},
		},
		{
			requests{GET("/console/"), GET("/console/?sort=-members")},
			outcomes{
				theListingMember | theOwner | aServer | anAdmin: gets(200, dependsOnSecret),
				unauthenticated: gets(303),
				everyoneElse:    gets(200),
			},
		},
		{
			requests{GET("/console/users/" + secretListed)},
			outcomes{
				theOwner:          gets(200, dependsOnSecret),
				aServer | anAdmin: gets(200, showsListed),
				unauthenticated:   gets(303),
				everyoneElse:      gets(200),
			},
		},
		{
			requests{
				GET("/console/?q=secret"),
				GET("/console/users/{me}"),
				GET("/console/new"),
				GET("/console/regroup?group=" + fire),
			},
			outcomes{
				unauthenticated: gets(303),
				everyoneElse:    gets(200),
			},
		},
		{
			requests{GET("/console/users?id=" + secretEntry), GET("/console/users?id=Ann+Lee")},
			outcomes{everyone: gets(303)},
		},
		{
			requests{GET(firePage), GET(firePage + "?q=by+name&sort=name"), GET(firePage + "?edit=" + secretEntry), GET(firePage + "/xml")},
			outcomes{
				theListingMember | theOwner | aServer | anAdmin: gets(200, showsEntry),
				thePlainMember:  gets(200),
				unauthenticated: gets(303),
				everyoneElse:    gets(403),
			},
		},
		{
			requests{GET(ownersDocument + "org.openmobilealliance.groups&name=" + fire)},
			outcomes{
				theListingMember | theOwner | aServer | anAdmin: gets(200, showsEntry),
				thePlainMember:  gets(200),
				unauthenticated: gets(303),
				everyoneElse:    gets(403),
			},
		},
		{
			requests{GET(firePage + "/rules"), GET(firePage + "/settings")},
			outcomes{
				thePlainMember | theListingMember | theOwner | aServer | anAdmin: gets(200),
				unauthenticated: gets(303),
				everyoneElse:    gets(403),
			},
		},
		{
			requests{GET(firePage + "/permissions"), GET(firePage + "/permissions?q=secret")},
			outcomes{
				theOwner | aServer | anAdmin:      gets(200, showsEntry, showsListed),
				thePlainMember | theListingMember: gets(200),
				unauthenticated:                   gets(303),
				everyoneElse:                      gets(403),
			},
		},
		{
			requests{volatile(GET(firePage + "/keys"))},
			outcomes{
				theOwner | aServer | anAdmin: gets(200),
				unauthenticated:              gets(303),
				everyoneElse:                 gets(403),
			},
		},
		{
			requests{GET(incidentPage + "/xml")},
			outcomes{
				theRegrouper | thePlainMember | theListingMember | aServer | anAdmin: gets(200),
				unauthenticated: gets(303),
				everyoneElse:    gets(403),
			},
		},
		{
			requests{GET(incidentPage)},
			outcomes{
				aServer | anAdmin:             gets(200, showsEntry, showsListed),
				theListingMember:              gets(200, showsEntry),
				theRegrouper | thePlainMember: gets(200),
				unauthenticated:               gets(303),
				everyoneElse:                  gets(403),
			},
		},
		{
			requests{GET(incidentPage + "/permissions")},
			outcomes{
				aServer | anAdmin: gets(200, showsEntry, showsListed),
				theRegrouper | thePlainMember | theListingMember: gets(200),
				unauthenticated: gets(303),
				everyoneElse:    gets(403),
			},
		},
		{
			requests{GET(ownersDocument + "resource-lists&name=index")},
			outcomes{
				theOwner | aServer | anAdmin: gets(200, showsListed),
				unauthenticated:              gets(303),
				everyoneElse:                 gets(403),
			},
		},
		// Anyone else is sent to its own page.
		{
			requests{
				GET("/console/users"),
			},
			outcomes{
				aServer | anAdmin: gets(200, showsEntry, showsListed),
				everyoneElse:      gets(303),
			},
		},
		{
			requests{
				GET("/console/users?q=by+name&sort=-id"),
			},
			outcomes{
				aServer | anAdmin: gets(200, showsEntry),
				everyoneElse:      gets(303),
			},
		},
		{
			requests{
				GET("/console/templates"),
				GET("/console/templates/responder"),
			},
			outcomes{
				aServer | anAdmin: gets(200),
				unauthenticated:   gets(303),
				everyoneElse:      gets(403),
			},
		},
		{
			requests{GET("/console/activity?group=Fire")},
			outcomes{
				anAdmin:         gets(200, showsEntry, showsPastMember, showsFormerGroup),
				unauthenticated: gets(303),
				everyoneElse:    gets(403),
			},
		},
		{
			requests{GET("/console/activity?by=" + regrouper), GET("/console/activity/{profileFirst}/undo")},
			outcomes{
				anAdmin:         gets(200),
				unauthenticated: gets(303),
				everyoneElse:    gets(403),
			},
		},
		{
			requests{GET("/console/import"), GET("/console/new-user"), GET("/console/new-template"), GET("/console/site"), GET("/console/set-up")},
			outcomes{
				anAdmin:         gets(200),
				unauthenticated: gets(303),
				everyoneElse:    gets(403),
			},
		},
	}
}

// undoForm confirms the undo of the change that made a named revision.
func undoForm(revision string) accessRequest {
	address := "/console/activity/" + revision + "/undo"
	return accessRequest{method: http.MethodPost, address: address, send: func(t *testing.T, f *fixture, who viewer) normalizedResponse {
		return FORM(f.fill(address, who), "").send(t, f, who)
	}}
}

func consoleWrites() []accessRow {
	const plainMembersPage = "/console/users/" + plainMember
	roster := "prune=on&filename=crew.csv&content=" + base64.RawURLEncoding.EncodeToString([]byte("group,member\n"+fire+","+userA+"\n"))
	return []accessRow{
		{
			requests{FORM("/console/sign-in", "token={token}")},
			outcomes{
				unauthenticated: gets(401),
				everyoneElse:    gets(303),
			},
		},
		{
			requests{FORM("/console/sign-out", "")},
			outcomes{everyone: gets(303)},
		},
		{
			requests{FORM("/console/new", "service=mcptt&id="+unusedID)},
			outcomes{
				unauthenticated: gets(303),
				everyoneElse:    gets(303, writes),
			},
		},
		{
			requests{FORM("/console/new", "owner="+owner+"&service=mcptt&id="+unusedID)},
			outcomes{
				theOwner | anAdmin: gets(303, writes),
				unauthenticated:    gets(303),
				everyoneElse:       gets(403),
			},
		},
		{
			requests{FORM(firePage, "remove="+secretEntry)},
			outcomes{
				theOwner | anAdmin: gets(200, showsEntry),
				unauthenticated:    gets(303),
				everyoneElse:       gets(403),
			},
		},
		{
			requests{FORM(firePage, "user="+secretVideo)},
			outcomes{
				theOwner | anAdmin: gets(409, showsEntry),
				unauthenticated:    gets(303),
				everyoneElse:       gets(403),
			},
		},
		{
			requests{CONFIRMED(firePage, "user="+userA), CONFIRMED(firePage+"/settings", "name=Other")},
			outcomes{
				theOwner | anAdmin: gets(303, showsEntry, writes),
				unauthenticated:    gets(303),
				everyoneElse:       gets(403),
			},
		},
		{
			requests{CONFIRMED(firePage+"/rules", "remove=all")},
			outcomes{
				theOwner | anAdmin: gets(303, showsEntry, showsListed, writes),
				unauthenticated:    gets(303),
				everyoneElse:       gets(403),
			},
		},
		{
			requests{CONFIRMED(firePage+"/xml", "xml="+url.QueryEscape(group{id: fire}.String()))},
			outcomes{
				theOwner | anAdmin: gets(303, showsEntry, showsListed, writes),
				unauthenticated:    gets(303),
				everyoneElse:       gets(403),
			},
		},
		{
			requests{CONFIRMED(firePage+"/delete", "delete=1"), FORM(firePage+"/restore", "revision={first}")},
			outcomes{
				theOwner | anAdmin: gets(303, writes),
				unauthenticated:    gets(303),
				everyoneElse:       gets(403),
			},
		},
		{
			requests{FORM(firePage+"/restore", "revision={formerFirst}")},
			outcomes{
				anAdmin:         gets(303, writes),
				theOwner:        gets(404),
				unauthenticated: gets(303),
				everyoneElse:    gets(403),
			},
		},
		{
			requests{FORM("/console/regroup", "group="+north+"&group="+south+"&id="+unusedID)},
			outcomes{
				theRegrouper | anAdmin: gets(303, writes),
				unauthenticated:        gets(303),
				everyoneElse:           gets(403),
			},
		},
		{
			requests{CONFIRMED(incidentPage+"/rules", "remove=all"), CONFIRMED(incidentPage, "until=2090-01-31")},
			outcomes{
				anAdmin:         gets(303, showsEntry, showsListed, writes),
				theRegrouper:    gets(303, writes),
				unauthenticated: gets(303),
				everyoneElse:    gets(403),
			},
		},
		// The button is on the temporary group's page, which the owner of its constituents may not open.
		{
			requests{CONFIRMED(incidentPage+"/teardown", "")},
			outcomes{
				theRegrouper | anAdmin: gets(303, writes),
				unauthenticated:        gets(303),
				everyoneElse:           gets(403),
			},
		},
		{
			requests{
				FORM("/console/new-user", "id="+unusedID),
				FORM("/console/users", "do=join&group="+south+"&user="+plainMember),
				CONFIRMED("/console/users", "do=template&template=dispatcher&user="+plainMember),
				FORM(plainMembersPage, "do=save&name=Robin"),
				FORM(plainMembersPage, "do=join&group="+south),
				FORM(plainMembersPage, "do=move&from="+north+"&to="+south),
				CONFIRMED(plainMembersPage, "do=leave&from="+north),
				CONFIRMED("/console/users/"+userB, "do=remove"),
				FORM("/console/new-template", "name=visitor"),
				CONFIRMED("/console/templates/dispatcher/delete", ""),
			},
			outcomes{
				anAdmin:         gets(303, writes),
				unauthenticated: gets(303),
				everyoneElse:    gets(403),
			},
		},
		// The fixture could undo neither a suspension nor a set-up, so an administrator is refused these for another reason.
		{
			requests{
				CONFIRMED("/console/users/"+unusedID, "do=suspend"),
				CONFIRMED("/console/users/"+unusedID, "do=resume"),
			},
			outcomes{
				anAdmin:         gets(404),
				unauthenticated: gets(303),
				everyoneElse:    gets(403),
			},
		},
		{
			requests{
				FORM("/console/set-up", "domain=no+domain"),
			},
			outcomes{
				anAdmin:         gets(400),
				unauthenticated: gets(303),
				everyoneElse:    gets(403),
			},
		},
		{
			requests{
				FORM("/console/templates/dispatcher", "etag=stale"),
				FORM("/console/site", "etag=stale&plmn=23415"),
			},
			outcomes{
				anAdmin:         gets(409),
				unauthenticated: gets(303),
				everyoneElse:    gets(403),
			},
		},
		{
			requests{CONFIRMED(firePage+"/keys", ""), FORM(firePage+"/keys", "confirm=rotate")},
			outcomes{
				theOwner | anAdmin: gets(303, writes),
				unauthenticated:    gets(303),
				everyoneElse:       gets(403),
			},
		},
		// The group whose creation this would undo has been deleted since.
		{
			requests{undoForm("{formerFirst}")},
			outcomes{
				anAdmin:         gets(409),
				unauthenticated: gets(303),
				everyoneElse:    gets(403),
			},
		},
		{
			requests{CONFIRMED("/console/import", roster)},
			outcomes{
				anAdmin:         gets(303, showsEntry, writes),
				unauthenticated: gets(303),
				everyoneElse:    gets(403),
			},
		},
	}
}

func openRoutes() []accessRow {
	return []accessRow{
		{
			requests{GET("/healthz"), GET("/readyz"), volatile(GET("/metrics")), OPTIONS()},
			outcomes{everyone: gets(200)},
		},
		{
			requests{HEAD("/api/v1/openapi.yaml"), GET("/console/static/icon.svg"), GET("/console/sign-in")},
			outcomes{everyone: gets(200)},
		},
		{
			requests{GET("/"), GET("/favicon.ico"), GET("/console")},
			outcomes{everyone: gets(302)},
		},
		{
			requests{
				GET("/console/sign-in/link?key=guess"),
				volatile(GET("/console/sign-in/issuer")),
				GET("/console/callback?code=guess"),
			},
			outcomes{everyone: gets(303)},
		},
		{
			requests{GET(elsewhere)},
			outcomes{everyone: gets(404)},
		},
		{
			requests{GET("/" + strings.Repeat("a", longestAddress))},
			outcomes{everyone: gets(414)},
		},
	}
}
