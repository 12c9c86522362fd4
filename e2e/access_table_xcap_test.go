package e2e

func xcapReads() []accessRow {
	return []accessRow{
		{
			requests{
				GET(fireHome),
				GET(fireByID),
				GET(groupsRoot + "/global/byGroup/" + fire),
				GET(fireHome + inList),
				GET(fireByID + inList + "/entry[1]"),
			},
			outcomes{
				theListingMember | theOwner | aServer | anAdmin: gets(200, showsEntry),
				thePlainMember: gets(200),
				everyoneElse:   gets(403),
			},
		},
		{
			requests{HEAD(fireHome), HEAD(fireByID), HEAD(fireHome + inList), HEAD(fireByID + inList)},
			outcomes{
				theListingMember | theOwner | aServer | anAdmin: gets(200, dependsOnSecret),
				thePlainMember: gets(200),
				everyoneElse:   gets(403),
			},
		},
		{
			requests{GET(fireHome + fireName), GET(fireByID + fireName), GMOP(fireHome, withoutList), GMOP(fireByID, withoutList)},
			outcomes{
				thePlainMember | theListingMember | theOwner | aServer | anAdmin: gets(200),
				everyoneElse: gets(403),
			},
		},
		{
			requests{GET(fireHome + entryOf(secretEntry)), GET(fireByID + inList + `/*[@uri="` + secretEntry + `"]`)},
			outcomes{
				theListingMember | theOwner | aServer | anAdmin: gets(200, showsEntry),
				thePlainMember: gets(404),
				everyoneElse:   gets(403),
			},
		},
		{
			requests{GET(fireByID + inList + "/entry[3]"), GET(fireByID + entryOf(secretEntry) + "/namespace::*")},
			outcomes{
				theListingMember | theOwner | aServer | anAdmin: gets(200, dependsOnSecret),
				thePlainMember: gets(404),
				everyoneElse:   gets(403),
			},
		},
		{
			requests{GET(fireByID + inList + "/external")},
			outcomes{
				theListingMember | theOwner | aServer | anAdmin: gets(200),
				thePlainMember: gets(404),
				everyoneElse:   gets(403),
			},
		},
		{
			requests{GET(inTree(formerOwner, fire))},
			outcomes{
				theFormerOwner | aServer | anAdmin: gets(404),
				everyoneElse:                       gets(403),
			},
		},
		{
			requests{GET(byID(police))},
			outcomes{
				theListingMember | theOwner | aServer | anAdmin: gets(200, showsEntry),
				theRegrouper | thePlainMember:                   gets(200),
				everyoneElse:                                    gets(403),
			},
		},
		{
			requests{GET(byID(incident)), GET(inTree(regrouper, incident)), GMOP(byID(incident), withoutList)},
			outcomes{
				theRegrouper | thePlainMember | theListingMember | aServer | anAdmin: gets(200),
				everyoneElse: gets(403),
			},
		},
		{
			requests{GET(crewList), GET(crewList + inCrew)},
			outcomes{
				theOwner | aServer | anAdmin: gets(200, showsListed),
				everyoneElse:                 gets(403),
			},
		},
		{
			requests{HEAD(crewList), HEAD(crewList + inCrew + "/entry[2]")},
			outcomes{
				theOwner | aServer | anAdmin: gets(200, dependsOnSecret),
				everyoneElse:                 gets(403),
			},
		},
		{
			requests{GET(ownersIndex), GET(ownersIndex + firstFolder)},
			outcomes{
				theOwner | anAdmin: gets(200, dependsOnSecret),
				everyoneElse:       gets(403),
			},
		},
		{
			requests{volatile(HEAD(ownersIndex)), volatile(HEAD(ownersIndex + firstFolder))},
			outcomes{
				theOwner | anAdmin: gets(200),
				everyoneElse:       gets(403),
			},
		},
		{
			requests{GET(membersInitial), GET(membersInitial + tunnel)},
			outcomes{
				thePlainMember | aServer | anAdmin: gets(200, showsKey),
				everyoneElse:                       gets(200),
			},
		},
		{
			requests{HEAD(membersInitial), HEAD(membersInitial + tunnel)},
			outcomes{
				thePlainMember | aServer | anAdmin: gets(200, dependsOnSecret),
				everyoneElse:                       gets(200),
			},
		},
		{
			requests{GET(membersUE), GET(membersUE + callLimit), HEAD(membersUE), HEAD(membersUE + callLimit)},
			outcomes{
				thePlainMember | aServer | anAdmin: gets(200),
				everyoneElse:                       gets(403),
			},
		},
		{
			requests{GET(membersProfile), GET(membersProfile + status), HEAD(membersProfile), HEAD(membersProfile + status)},
			outcomes{
				thePlainMember | aServer | anAdmin: gets(200),
				everyoneElse:                       gets(403),
			},
		},
		{
			requests{
				GET(serviceConfig),
				GET(serviceConfig + aliasLength),
				HEAD(serviceConfig),
				HEAD(serviceConfig + aliasLength),
				GET(defaultUE),
			},
			outcomes{
				unauthenticated: gets(403),
				everyoneElse:    gets(200),
			},
		},
		{
			requests{GET(capsAddress), GET(capsAddress + capsUsages), HEAD(capsAddress), HEAD(capsAddress + capsUsages)},
			outcomes{
				unauthenticated: gets(403),
				everyoneElse:    gets(200),
			},
		},
	}
}

func xcapWrites() []accessRow {
	other, newcomer, mine := fireWith("Other", ""), entryOf(userA), inTree("{me}", "new")
	return []accessRow{
		{
			requests{PUT(fireHome, other), PUT(fireByID, other), DELETE(fireHome), DELETE(fireByID)},
			outcomes{
				theOwner | anAdmin: gets(200, writes),
				everyoneElse:       gets(403),
			},
		},
		{
			requests{PUT(fireHome+newcomer, entries(userA)), PUT(inTree(owner, "new"), group{id: unusedID}.String())},
			outcomes{
				theOwner | anAdmin: gets(201, writes),
				everyoneElse:       gets(403),
			},
		},
		{
			requests{PUT(fireByID+entryOf(plainMember)+"/mcpttgi:user-priority", setting("user-priority", "9"))},
			outcomes{
				theOwner | anAdmin: gets(201, writes),
				everyoneElse:       gets(403),
			},
		},
		{
			requests{
				PUT(fireByID+inList+"/entry[1]/@uri", `"`+userA+`"`),
				DELETE(fireHome + entryOf(plainMember)),
				DELETE(fireByID + entryOf(plainMember)),
			},
			outcomes{
				theOwner | anAdmin: gets(200, writes),
				everyoneElse:       gets(403),
			},
		},
		{
			requests{DELETE(fireByID + entryOf(secretEntry) + "/@uri")},
			outcomes{
				theOwner | anAdmin: gets(409, dependsOnSecret),
				everyoneElse:       gets(403),
			},
		},
		{
			requests{PUT(fireByID+inList+"/entry[4]", entries(secretVideo))},
			outcomes{
				theOwner | anAdmin: gets(409, showsEntry),
				everyoneElse:       gets(403),
			},
		},
		{
			requests{PUT(mine, group{id: unusedID}.String())},
			outcomes{
				unauthenticated: gets(403),
				everyoneElse:    gets(201, writes),
			},
		},
		{
			requests{PUT(mine, group{id: fire}.String())},
			outcomes{
				unauthenticated: gets(403),
				everyoneElse:    gets(409),
			},
		},
		{
			requests{PUT(mine, group{id: unusedID, list: ownersCrew}.String())},
			outcomes{
				theOwner:        gets(201, writes),
				unauthenticated: gets(403),
				everyoneElse:    gets(409),
			},
		},
		{
			requests{GMOP(mine, regrouping(unusedID, north, south))},
			outcomes{
				theRegrouper | anAdmin: gets(200, writes),
				everyoneElse:           gets(403),
			},
		},
		{
			requests{GMOP(mine, regrouping(unusedID, north, fire))},
			outcomes{
				anAdmin:      gets(200, writes),
				everyoneElse: gets(403),
			},
		},
		{
			requests{PUT(byID(incident)+entryOf(secretEntry), entries(secretEntry))},
			outcomes{
				theRegrouper | anAdmin: gets(201, writes),
				everyoneElse:           gets(403),
			},
		},
		{
			requests{DELETE(byID(incident))},
			outcomes{
				theRegrouper | theOwner | anAdmin: gets(200, writes),
				everyoneElse:                      gets(403),
			},
		},
		{
			requests{DELETE(byID(police))},
			outcomes{everyone: gets(403)},
		},
		{
			requests{
				REWRITE(crewList),
				DELETE(crewList),
				PUT(crewList+inCrew+"/entry[1]", entries(userA)),
				DELETE(crewList + inCrew + `/entry[@uri="` + userC + `"]`),
			},
			outcomes{
				theOwner | anAdmin: gets(200, writes),
				everyoneElse:       gets(403),
			},
		},
		{
			requests{
				REWRITE(membersInitial),
				DELETE(membersInitial),
				PUT(membersInitial+timerT100, element("T100", "9")),
				DELETE(membersInitial + tunnel + "/key"),
			},
			outcomes{
				anAdmin:      gets(200, writes),
				everyoneElse: gets(403),
			},
		},
		{
			requests{
				REWRITE(membersUE),
				DELETE(membersUE),
				PUT(membersUE+callLimit, element("Max-Simul-Call-N10", "9")),
				DELETE(membersUE + "/~~/*/name"),
			},
			outcomes{
				anAdmin:      gets(200, writes),
				everyoneElse: gets(403),
			},
		},
		{
			requests{
				REWRITE(membersProfile),
				DELETE(membersProfile),
				PUT(membersProfile+status, element("Status", "false")),
				DELETE(membersProfile + "/~~/*/Name"),
			},
			outcomes{
				anAdmin:      gets(200, writes),
				everyoneElse: gets(403),
			},
		},
		{
			requests{
				REWRITE(serviceConfig),
				DELETE(serviceConfig),
				PUT(serviceConfig+aliasLength, element("min-length-alias", "9")),
				DELETE(serviceConfig + aliasLength),
			},
			outcomes{
				anAdmin:      gets(200, writes),
				everyoneElse: gets(403),
			},
		},
		{
			requests{PUT(capsAddress, ""), DELETE(capsAddress), PUT(capsAddress+capsUsages, ""), DELETE(capsAddress + capsUsages)},
			outcomes{
				unauthenticated: gets(403),
				everyoneElse:    gets(405),
			},
		},
		{
			requests{PUT(ownersIndex, ""), DELETE(ownersIndex), PUT(ownersIndex+firstFolder, ""), DELETE(ownersIndex + firstFolder)},
			outcomes{
				unauthenticated: gets(403),
				everyoneElse:    gets(405),
			},
		},
		{
			requests{
				GMOP(fireHome+inList, withoutList),
				GMOP(fireByID+inList, withoutList),
				GMOP(crewList, withoutList),
				GMOP(ownersIndex, withoutList),
			},
			outcomes{
				unauthenticated: gets(403),
				everyoneElse:    gets(405),
			},
		},
		{
			requests{
				GMOP(membersUE, withoutList),
				GMOP(membersProfile, withoutList),
				GMOP(serviceConfig, withoutList),
				GMOP(capsAddress, withoutList),
			},
			outcomes{
				unauthenticated: gets(403),
				everyoneElse:    gets(405),
			},
		},
		{
			requests{GMOP(membersInitial, withoutList)},
			outcomes{everyone: gets(405)},
		},
	}
}
