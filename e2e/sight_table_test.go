package e2e

import (
	"encoding/base64"
	"net/url"
	"slices"
	"strings"
)

// accessTable says who sees what, by the manual. Each request is sent by each of ten
// viewers, in a world with secrets and in one without (see twin). An outcome is the
// status in the first, and then:
//
//	nothing    the two answers are the same, so they tell nothing of any secret
//	e f k l p  the answer names just these secrets (see secretMarks)
//	~          it names none, but depends on one, as a count or a length does
//	*          the store changed, and was put back; without a star it must not change
//
// Reads come first, since putting a document back adds to its history.
func accessTable() []accessRow {
	return slices.Concat(xcapReads(), jsonReads(), historyReads(), consoleReads(), openRoutes(), streams(), xcapWrites(), jsonWrites(), consoleWrites())
}

const (
	fireJSON     = "/api/v1/groups/" + fire
	firePage     = "/console/groups/" + fire
	incidentJSON = "/api/v1/groups/" + incident
	incidentPage = "/console/groups/" + incident

	fireName    = inService + "/display-name"
	inCrew      = "/~~/resource-lists/list"
	callLimit   = "/~~/mcptt-UE-configuration/common/private-call/Max-Simul-Call-N10"
	aliasLength = "/~~/service-configuration-info/service-configuration-params/common/min-length-alias"
	capsUsages  = "/~~/xcap-caps/auids"
	firstFolder = "/~~/xcap-directory/folder[1]"
	withoutList = "<get-excluding-memberlist/>"
)

var (
	fireByID       = byID(fire)
	crewList       = listsOf(owner)
	ownersIndex    = "/xcap-root/org.openmobilealliance.xcap-directory/users/" + owner + "/directory.xml"
	membersInitial = initialOf(plainMember)
	membersUE      = ueOf(plainMember)
	membersProfile = profileOf(plainMember)
	ofCrew         = "?document=" + relative(crewList)
	ofProfile      = "?document=" + relative(membersProfile)
)

func managed(address string) string { return "/api/v1/mo/" + relative(address) }

func xcapReads() []accessRow {
	return []accessRow{
		//     none strng regrp former remvd plain lists owner  server admin
		gives("403  403   403   403    403   200   200e  200e   200e   200e  ", GET(fireHome), GET(fireByID), GET(groupsRoot+"/global/byGroup/"+fire), GET(fireHome+inList), GET(fireByID+inList+"/entry[1]")),
		gives("403  403   403   403    403   200   200~  200~   200~   200~  ", HEAD(fireHome), HEAD(fireByID), HEAD(fireHome+inList), HEAD(fireByID+inList)),
		gives("403  403   403   403    403   200   200   200    200    200   ", GET(fireHome+fireName), GET(fireByID+fireName), GMOP(fireHome, withoutList), GMOP(fireByID, withoutList)),
		gives("403  403   403   403    403   404   200e  200e   200e   200e  ", GET(fireHome+entryOf(secretEntry)), GET(fireByID+inList+`/*[@uri="`+secretEntry+`"]`)),
		gives("403  403   403   403    403   404   200~  200~   200~   200~  ", GET(fireByID+inList+"/entry[3]"), GET(fireByID+entryOf(secretEntry)+"/namespace::*")),
		gives("403  403   403   403    403   404   200   200    200    200   ", GET(fireByID+inList+"/external")),
		gives("403  403   403   404    403   403   403   403    404    404   ", GET(inTree(formerOwner, fire))),
		gives("403  403   200   403    403   200   200e  200e   200e   200e  ", GET(byID(police))),
		gives("403  403   200   403    403   200   200   403    200    200   ", GET(byID(incident)), GET(inTree(regrouper, incident)), GMOP(byID(incident), withoutList)),
		gives("403  403   403   403    403   403   403   200l   200l   200l  ", GET(crewList), GET(crewList+inCrew)),
		gives("403  403   403   403    403   403   403   200~   200~   200~  ", HEAD(crewList), HEAD(crewList+inCrew+"/entry[2]")),
		gives("403  403   403   403    403   403   403   200~   403    200~  ", GET(ownersIndex), GET(ownersIndex+firstFolder)),
		gives("403  403   403   403    403   403   403   200    403    200   ", unsteady(HEAD(ownersIndex)), unsteady(HEAD(ownersIndex+firstFolder))),
		gives("200  200   200   200    200   200k  200   200    200k   200k  ", GET(membersInitial), GET(membersInitial+tunnel)),
		gives("200  200   200   200    200   200~  200   200    200~   200~  ", HEAD(membersInitial), HEAD(membersInitial+tunnel)),
		gives("403  403   403   403    403   200   403   403    200    200   ", GET(membersUE), GET(membersUE+callLimit), HEAD(membersUE), HEAD(membersUE+callLimit)),
		gives("403  403   403   403    403   200   403   403    200    200   ", GET(membersProfile), GET(membersProfile+status), HEAD(membersProfile), HEAD(membersProfile+status)),
		gives("403  200   200   200    200   200   200   200    200    200   ", GET(serviceConfig), GET(serviceConfig+aliasLength), HEAD(serviceConfig), HEAD(serviceConfig+aliasLength), GET(defaultUE)),
		gives("403  200   200   200    200   200   200   200    200    200   ", GET(capsAddress), GET(capsAddress+capsUsages), HEAD(capsAddress), HEAD(capsAddress+capsUsages)),
	}
}

func jsonReads() []accessRow {
	return []accessRow{
		//     none strng regrp former remvd plain lists owner  server admin
		gives("401  200   200   200    200   200   200~  200~   200~   200~  ", GET("/api/v1/groups"), GET("/api/v1/groups?member="+secretEntry), GET("/api/v1/groups?limit=1&member="+secretVideo)),
		gives("401  200   200   200    200   200   200   200~   200~   200~  ", GET("/api/v1/groups?member="+secretListed)),
		gives("401  200   200   200    200   200   200~  200    200    200   ", GET("/api/v1/groups?member={me}")),
		gives("401  200   200   200    200   200   200   200    200    200   ", GET("/api/v1/groups?q=secret"), GET("/api/v1/groups?member=sip:secret-past@"+domain), GET("/api/v1/settings")),
		gives("401  403   403   403    403   200   200e  200e   200e   200e  ", GET(fireJSON), GET(fireJSON+"/members"), GET(fireJSON+"/members?limit=1")),
		gives("401  403   403   403    403   404   200e  200e   200e   200e  ", GET(fireJSON+"/members/"+secretEntry), GET(fireJSON+"/members/"+secretVideo)),
		gives("401  403   403   403    403   409   200~  200~   200~   200~  ", GET(fireJSON+"/members?after="+secretEntry)),
		gives("401  403   403   403    403   200   200   200    200    200   ", GET(fireJSON+"/rules"), GET(fireJSON+"/rules/all"), GET(fireJSON+"/settings")),
		gives("401  403   403   403    403   200   200e  200el  200el  200el ", GET(fireJSON+"/effective-members")),
		gives("401  403   200   403    403   200   200   403    200    200   ", GET(incidentJSON+"/members")),
		gives("401  403   200   403    403   200   200~  403    200~   200~  ", GET(incidentJSON)),
		gives("401  403   200   403    403   200   200e  403    200el  200el ", GET(incidentJSON+"/effective-members")),
		gives("401  200   200   200    200   200   200   200    200    200   ", GET(permissionsOf(fire, "{me}")), GET(permissionsOf(incident, "{me}"))),
		gives("401  403   403   403    403   403   403   200~   200~   200~  ", GET(permissionsOf(fire, secretEntry)), GET(permissionsOf(fire, secretVideo)), GET(permissionsOf(fire, secretListed))),
		gives("401  403   403   403    403   403   403   403    200~   200~  ", GET(permissionsOf(incident, secretEntry)), GET(permissionsOf(incident, secretListed))),
		gives("401  403   403   403    403   200   200e  400    400    400   ", GET(managed(fireByID)), GET(managed(fireHome))),
		gives("401  403   403   403    403   403   403   200e   200e   200e  ", GET(managed(fireByID)+"?user="+secretListed)),
		gives("401  403   403   403    403   403   403   403    200    200   ", GET(managed(byID(incident))+"?user="+secretEntry)),
		gives("200  200   200   200    200   200k  200   200    200k   200k  ", GET(managed(membersInitial))),
		gives("401  403   403   403    403   200   403   403    200    200   ", GET(managed(membersUE)), GET(managed(membersProfile))),
		gives("401  200   200   200    200   200   200   200    200    200   ", GET(managed(serviceConfig))),
		gives("401  403   403   403    403   403   403   403    403    200ekl", GET("/api/v1/export")),
	}
}

// A revision is for administrators, and for whoever owned the document at the time.
func historyReads() []accessRow {
	return []accessRow{
		//     none strng regrp former remvd plain lists owner  server admin
		gives("401  403   403   200f   403   403   403   200ep  403    200efp", GET(fireJSON+"/history"), GET("/api/v1/history?document="+relative(fireByID))),
		gives("401  403   403   403    403   403   403   200ep  403    200ep ", GET("/api/v1/history?document="+relative(fireHome))),
		gives("401  403   403   403    403   403   403   200p   403    200p  ", GET(fireJSON+"/history/{past}"), GET(fireJSON+"/diff?from={first}&to={past}")),
		gives("401  403   403   403    403   403   403   200    403    200   ", GET(fireJSON+"/history/{first}")),
		gives("401  403   403   200f   403   403   403   404    403    200f  ", GET(fireJSON+"/history/{formerLast}"), GET(fireJSON+"/diff?to={formerLast}")),
		gives("401  403   403   403    403   403   403   404    403    200   ", GET(fireJSON+"/diff?from={formerFirst}&to={first}")),
		gives("401  403   403   200f   403   403   403   200e   403    200e  ", GET(fireJSON+"/diff")),
		gives("401  403   200   403    403   403   403   403    403    200   ", GET(incidentJSON+"/history"), GET(incidentJSON+"/diff")),
		gives("401  403   403   403    403   403   403   200~   403    200~  ", GET("/api/v1/history"+ofCrew)),
		gives("401  403   403   403    403   403   403   200l   403    200l  ", GET("/api/v1/history/{crewLast}"+ofCrew), GET("/api/v1/diff"+ofCrew)),
		gives("401  403   403   403    403   403   403   403    403    200   ", GET("/api/v1/history"+ofProfile), GET("/api/v1/history/{profileFirst}"+ofProfile)),
		gives("401  403   403   403    403   403   403   403    403    200k  ", GET("/api/v1/diff?document="+relative(membersInitial))),
		gives("303  403   403   200f   403   403   403   200ep  403    200efp", GET(firePage+"/history")),
		gives("303  403   403   404    403   403   403   200p   403    200p  ", GET(firePage+"/history/{past}")),
		gives("303  403   403   200f   403   403   403   404    403    200f  ", GET(firePage+"/history/{formerLast}")),
		gives("303  403   403   403    403   403   403   200ep  403    200ep ", GET(firePage+"/restore?revision={past}")),
		gives("303  403   403   200    403   403   403   404    403    200el ", GET(firePage+"/restore?revision={formerFirst}")),
	}
}

// The console sends one who has not signed in to do so, with 303.
func consoleReads() []accessRow {
	const ownersDocument = "/console/users/" + owner + "/document?usage="
	return []accessRow{
		//     none strng regrp former remvd plain lists owner  server admin
		gives("303  200   200   200    200   200   200~  200~   200~   200~  ", GET("/console/"), GET("/console/users/"+secretEntry), GET("/console/users/"+secretVideo)),
		gives("303  200   200   200    200   200   200   200~   200~   200~  ", GET("/console/users/"+secretListed)),
		gives("303  200   200   200    200   200   200   200    200    200   ", GET("/console/?q=secret"), GET("/console/users/{me}"), GET("/console/new"), GET("/console/regroup?group="+fire)),
		gives("303  303   303   303    303   303   303   303    303    303   ", GET("/console/users?id="+secretEntry)),
		gives("303  403   403   403    403   200   200e  200e   200e   200e  ", GET(firePage), GET(firePage+"?q=by+name"), GET(firePage+"?edit="+secretEntry), GET(firePage+"/xml")),
		gives("303  403   403   403    403   200   200e  200e   200e   200e  ", GET(ownersDocument+"org.openmobilealliance.groups&name="+fire)),
		gives("303  403   403   403    403   200   200   200    200    200   ", GET(firePage+"/rules"), GET(firePage+"/settings")),
		gives("303  403   403   403    403   200   200   200el  200el  200el ", GET(firePage+"/permissions"), GET(firePage+"/permissions?q=secret")),
		gives("303  403   200   403    403   200   200   403    200    200   ", GET(incidentPage+"/xml")),
		gives("303  403   200   403    403   200   200e  403    200el  200el ", GET(incidentPage)),
		gives("303  403   200   403    403   200   200   403    200el  200el ", GET(incidentPage+"/permissions")),
		gives("303  403   403   403    403   403   403   200l   200l   200l  ", GET(ownersDocument+"resource-lists&name=index")),
		gives("303  403   403   403    403   403   403   403    403    200   ", GET("/console/import")),
	}
}

func openRoutes() []accessRow {
	return []accessRow{
		//     none strng regrp former remvd plain lists owner  server admin
		gives("200  200   200   200    200   200   200   200    200    200   ", GET("/healthz"), GET("/readyz"), unsteady(GET("/metrics")), OPTIONS()),
		gives("200  200   200   200    200   200   200   200    200    200   ", HEAD("/api/v1/openapi.yaml"), GET("/console/static/icon.svg"), GET("/console/sign-in")),
		gives("302  302   302   302    302   302   302   302    302    302   ", GET("/"), GET("/favicon.ico"), GET("/console")),
		gives("303  303   303   303    303   303   303   303    303    303   ", GET("/console/sign-in/link?key=guess"), unsteady(GET("/console/sign-in/issuer")), GET("/console/callback?code=guess")),
		gives("404  404   404   404    404   404   404   404    404    404   ", GET(elsewhere)),
		gives("414  414   414   414    414   414   414   414    414    414   ", GET("/"+strings.Repeat("a", longestAddress))),
	}
}

// A replay gives what an unbroken stream would have, so the former owner still hears when its group changed.
func streams() []accessRow {
	secretsEntry := fireByID + inList + "/entry%5B@uri=%22" + secretEntry + "%22%5D"
	return []accessRow{
		//     none strng regrp former remvd plain lists owner  server admin
		gives("401  200   200   200~   200   200   200~  200~   200~   200~  ", REPLAY(watchAddress), REPLAY("/console/events")),
		gives("401  200   200   200    200   200   200~  200~   200~   200~  ", FOLLOW(watchAddress), FOLLOW("/console/events")),
		gives("403  403   403   403    403   200   200~  200~   200~   200~  ", SUBSCRIBE(fireByID, "no-patching")),
		gives("403  403   403   403    403   200   200e  200e   200e   200e  ", SUBSCRIBE(fireByID, "xcap-patching"), SUBSCRIBE(fireHome, "aggregate")),
		gives("403  403   403   403    403   200   200e  200e   200e   200e  ", SUBSCRIBE(fireHome+inList, "no-patching"), SUBSCRIBE(secretsEntry, "no-patching")),
		gives("403  403   200   403    403   200   200   403    200    200   ", SUBSCRIBE(byID(incident), "xcap-patching")),
		gives("403  403   403   403    403   403   403   200e   200e   200e  ", SUBSCRIBE(inTree(owner, ""), "aggregate")),
		gives("403  403   403   403    403   403   403   200l   200l   200l  ", SUBSCRIBE(crewList, "xcap-patching")),
		gives("403  403   403   403    403   403   403   200    403    200   ", unsteady(SUBSCRIBE(ownersIndex, "no-patching"))),
		gives("403  200   200   200    200   200k  200   200    200k   200k  ", GLANCE(membersInitial+tunnel)),
		gives("403  403   403   403    403   200   403   403    200    200   ", GLANCE(membersUE), GLANCE(membersProfile+status)),
		gives("403  200   200   200    200   200   200   200    200    200   ", GLANCE(serviceConfig+aliasLength), GLANCE(capsAddress)),
	}
}

func xcapWrites() []accessRow {
	other, newcomer, mine := fireWith("Other", ""), entryOf(userA), inTree("{me}", "new")
	return []accessRow{
		//     none strng regrp former remvd plain lists owner  server admin
		gives("403  403   403   403    403   403   403   200*   403    200*  ", PUT(fireHome, other), PUT(fireByID, other), DELETE(fireHome), DELETE(fireByID)),
		gives("403  403   403   403    403   403   403   201*   403    201*  ", PUT(fireHome+newcomer, entries(userA)), PUT(inTree(owner, "new"), group{id: unusedID}.String())),
		gives("403  403   403   403    403   403   403   201*   403    201*  ", PUT(fireByID+entryOf(plainMember)+"/mcpttgi:user-priority", setting("user-priority", "9"))),
		gives("403  403   403   403    403   403   403   200*   403    200*  ", PUT(fireByID+inList+"/entry[1]/@uri", `"`+userA+`"`), DELETE(fireHome+entryOf(plainMember)), DELETE(fireByID+entryOf(plainMember))),
		gives("403  403   403   403    403   403   403   409~   403    409~  ", DELETE(fireByID+entryOf(secretEntry)+"/@uri")),
		gives("403  403   403   403    403   403   403   409e   403    409e  ", PUT(fireByID+inList+"/entry[4]", entries(secretVideo))),
		gives("403  201*  201*  201*   201*  201*  201*  201*   201*   201*  ", PUT(mine, group{id: unusedID}.String())),
		gives("403  409   409   409    409   409   409   409    409    409   ", PUT(mine, group{id: fire}.String())),
		gives("403  409   409   409    409   409   409   201*   409    409   ", PUT(mine, group{id: unusedID, list: ownersCrew}.String())),
		gives("403  403   200*  403    403   403   403   403    403    200*  ", GMOP(mine, regrouping(unusedID, north, south))),
		gives("403  403   403   403    403   403   403   403    403    200*  ", GMOP(mine, regrouping(unusedID, north, fire))),
		gives("403  403   201*  403    403   403   403   403    403    201*  ", PUT(byID(incident)+entryOf(secretEntry), entries(secretEntry))),
		gives("403  403   200*  403    403   403   403   200*   403    200*  ", DELETE(byID(incident))),
		gives("403  403   403   403    403   403   403   403    403    403   ", DELETE(byID(police))),
		gives("403  403   403   403    403   403   403   200*   403    200*  ", REWRITE(crewList), DELETE(crewList), PUT(crewList+inCrew+"/entry[1]", entries(userA)), DELETE(crewList+inCrew+`/entry[@uri="`+userC+`"]`)),
		gives("403  403   403   403    403   403   403   403    403    200*  ", REWRITE(membersInitial), DELETE(membersInitial), PUT(membersInitial+timerT100, element("T100", "9")), DELETE(membersInitial+tunnel+"/key")),
		gives("403  403   403   403    403   403   403   403    403    200*  ", REWRITE(membersUE), DELETE(membersUE), PUT(membersUE+callLimit, element("Max-Simul-Call-N10", "9")), DELETE(membersUE+"/~~/*/name")),
		gives("403  403   403   403    403   403   403   403    403    200*  ", REWRITE(membersProfile), DELETE(membersProfile), PUT(membersProfile+status, element("Status", "false")), DELETE(membersProfile+"/~~/*/Name")),
		gives("403  403   403   403    403   403   403   403    403    200*  ", REWRITE(serviceConfig), DELETE(serviceConfig), PUT(serviceConfig+aliasLength, element("min-length-alias", "9")), DELETE(serviceConfig+aliasLength)),
		gives("403  405   405   405    405   405   405   405    405    405   ", PUT(capsAddress, ""), DELETE(capsAddress), PUT(capsAddress+capsUsages, ""), DELETE(capsAddress+capsUsages)),
		gives("403  405   405   405    405   405   405   405    405    405   ", PUT(ownersIndex, ""), DELETE(ownersIndex), PUT(ownersIndex+firstFolder, ""), DELETE(ownersIndex+firstFolder)),
		gives("403  405   405   405    405   405   405   405    405    405   ", GMOP(fireHome+inList, withoutList), GMOP(fireByID+inList, withoutList), GMOP(crewList, withoutList), GMOP(ownersIndex, withoutList)),
		gives("403  405   405   405    405   405   405   405    405    405   ", GMOP(membersUE, withoutList), GMOP(membersProfile, withoutList), GMOP(serviceConfig, withoutList), GMOP(capsAddress, withoutList)),
		gives("405  405   405   405    405   405   405   405    405    405   ", GMOP(membersInitial, withoutList)),
	}
}

func jsonWrites() []accessRow {
	const groups, unused = "/api/v1/groups", `"id": "` + unusedID + `"`
	return []accessRow{
		//     none strng regrp former remvd plain lists owner  server admin
		gives("401  201*  201*  201*   201*  201*  201*  201*   201*   201*  ", JSON("POST", groups, `{`+unused+`}`)),
		gives("401  403   403   403    403   403   403   201*   403    201*  ", JSON("POST", groups, `{"owner": "`+owner+`", `+unused+`}`)),
		gives("401  409   409   409    409   409   409   409    409    409   ", JSON("POST", groups, `{"id": "`+fire+`"}`)),
		gives("401  403   201*  403    403   403   403   403    403    201~* ", JSON("POST", groups, `{"constituents": ["`+north+`", "`+south+`"], `+unused+`}`)),
		gives("401  403   403   403    403   403   403   200e*  403    200e* ", JSON("PATCH", fireJSON, `{"name": "Other"}`), JSON("PUT", fireJSON+"/members/"+secretEntry, `{"priority": 3}`)),
		gives("401  403   403   403    403   403   403   204*   403    204*  ", DELETE(fireJSON), DELETE(fireJSON+"/members/"+plainMember), DELETE(fireJSON+"/rules/all")),
		gives("401  403   403   403    403   403   403   201*   403    201*  ", JSON("PUT", fireJSON+"/rules/mine", `{"actions": {"`+seeMembers+`": true}}`)),
		gives("401  403   403   403    403   403   403   200*   403    200*  ", JSON("PATCH", fireJSON+"/settings", `{"on-network-disabled": true}`)),
		gives("401  403   204*  403    403   403   403   204*   403    204*  ", DELETE(incidentJSON)),
		gives("401  403   403   403    403   403   403   200*   403    200*  ", JSON("POST", fireJSON+"/restore", `{"revision": {first}}`), JSON("POST", "/api/v1/restore"+ofCrew, `{"revision": {crewFirst}}`)),
		gives("401  403   403   403    403   403   403   404    403    200*  ", JSON("POST", fireJSON+"/restore", `{"revision": {formerFirst}}`)),
		gives("401  403   403   403    403   403   403   403    403    200e* ", JSON("POST", "/api/v1/import", `{"prune": true, "rows": [{"group": "`+fire+`", "member": "`+userA+`"}]}`)),
	}
}

func consoleWrites() []accessRow {
	roster := "prune=on&filename=crew.csv&content=" + base64.RawURLEncoding.EncodeToString([]byte("group,member\n"+fire+","+userA+"\n"))
	return []accessRow{
		//     none strng regrp former remvd plain lists owner  server admin
		gives("401  303   303   303    303   303   303   303    303    303   ", FORM("/console/sign-in", "token={token}")),
		gives("303  303   303   303    303   303   303   303    303    303   ", FORM("/console/sign-out", "")),
		gives("303  303*  303*  303*   303*  303*  303*  303*   303*   303*  ", FORM("/console/new", "service=mcptt&id="+unusedID)),
		gives("303  403   403   403    403   403   403   303*   403    303*  ", FORM("/console/new", "owner="+owner+"&service=mcptt&id="+unusedID)),
		gives("303  403   403   403    403   403   403   200e   403    200e  ", FORM(firePage, "remove="+secretEntry)),
		gives("303  403   403   403    403   403   403   409e   403    409e  ", FORM(firePage, "user="+secretVideo)),
		gives("303  403   403   403    403   403   403   303e*  403    303e* ", CONFIRMED(firePage, "user="+userA), CONFIRMED(firePage+"/settings", "name=Other")),
		gives("303  403   403   403    403   403   403   303el* 403    303el*", CONFIRMED(firePage+"/rules", "remove=all")),
		gives("303  403   403   403    403   403   403   303el* 403    303el*", CONFIRMED(firePage+"/xml", "xml="+url.QueryEscape(group{id: fire}.String()))),
		gives("303  403   403   403    403   403   403   303*   403    303*  ", CONFIRMED(firePage+"/delete", "delete=1"), FORM(firePage+"/restore", "revision={first}")),
		gives("303  403   403   403    403   403   403   404    403    303*  ", FORM(firePage+"/restore", "revision={formerFirst}")),
		gives("303  403   303*  403    403   403   403   403    403    303*  ", FORM("/console/regroup", "group="+north+"&group="+south+"&id="+unusedID)),
		gives("303  403   303*  403    403   403   403   403    403    303el*", CONFIRMED(incidentPage+"/rules", "remove=all")),
		// The button is on the temporary group's page, which the owner of its constituents may not open.
		gives("303  403   303*  403    403   403   403   403    403    303*  ", FORM(incidentPage+"/teardown", "")),
		gives("303  403   403   403    403   403   403   403    403    303e* ", CONFIRMED("/console/import", roster)),
	}
}
