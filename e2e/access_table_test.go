package e2e

import "slices"

// accessTable says who gets what from each request, according to the manual. Its rows are in the
// access_table_*_test.go files. To cover a new route, add a request to a row with the same outcomes, or a row:
//
//	{
//		requests{GET(fireJSON + "/members")},
//		outcomes{
//			theOwner | anAdmin: gets(200, showsEntry),
//			unauthenticated:    gets(401),
//			everyoneElse:       gets(403),
//		},
//	},
//
// Every viewer sends every request to two servers, one with secrets and one without (see fixture).
// An outcome is the first server's status and all of the request's effects. So a plain gets(200)
// also claims that the two responses are identical, and that nothing was written.
//
// Reads come first, since undoing a write adds to the document's history.
func accessTable() []accessRow {
	return slices.Concat(
		xcapReads(), jsonReads(), userReads(), historyReads(), incidentRows(), keyReads(), consoleReads(), openRoutes(), streams(),
		videoAndDataRows(), ownDocumentRows(), xcapWrites(), jsonWrites(), userWrites(), keyWrites(), consoleWrites(),
	)
}

// accessRow holds requests that have the same outcomes.
type accessRow struct {
	requests requests
	want     outcomes
}

type (
	requests []accessRequest
	outcomes map[viewerSet]accessOutcome
)

// viewerSet is one or more of the table's callers, joined with |.
type viewerSet uint

const (
	unauthenticated  viewerSet = 1 << iota
	aStranger                  // has a token, and no tie to any group
	theRegrouper               // has the regroup role, and is in every group but fire
	theFormerOwner             // had a group with fire's ID, and deleted it
	theRemovedMember           // was in fire, and a rule still grants it the right to list members
	thePlainMember             // is in fire, and may not list its members
	theListingMember           // is in fire, and may list its members
	theOwner                   // owns fire, the other ordinary groups and the crew list
	aServer
	anAdmin

	// everyoneElse is all the viewers that a row does not name.
	everyoneElse
	everyone = everyoneElse - 1
)

// effects is what a request reveals or changes.
type effects uint

const (
	showsEntry       effects = 1 << iota // the response names a member with an entry in the group
	showsListed                          // names a member of the group's external list
	showsPastMember                      // names a member who has left
	showsFormerGroup                     // names a member of the deleted group that had the same ID
	showsKey                             // holds the key in a user's initial configuration
	dependsOnSecret                      // names no secret, but differs because of one, as a count or a length does
	writes                               // the request changes the store
)

var effectNames = []string{"showsEntry", "showsListed", "showsPastMember", "showsFormerGroup", "showsKey", "dependsOnSecret", "writes"}

// The addresses that the rows use.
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
