package e2e

func jsonReads() []accessRow {
	return []accessRow{
		{
			requests{
				GET("/api/v1/groups"),
				GET("/api/v1/groups?member=" + secretEntry),
				GET("/api/v1/groups?limit=1&member=" + secretVideo),
			},
			outcomes{
				theListingMember | theOwner | aServer | anAdmin: gets(200, dependsOnSecret),
				unauthenticated: gets(401),
				everyoneElse:    gets(200),
			},
		},
		{
			requests{GET("/api/v1/groups?member=" + secretListed)},
			outcomes{
				theOwner | aServer | anAdmin: gets(200, dependsOnSecret),
				unauthenticated:              gets(401),
				everyoneElse:                 gets(200),
			},
		},
		{
			requests{GET("/api/v1/groups?member={me}")},
			outcomes{
				theListingMember: gets(200, dependsOnSecret),
				unauthenticated:  gets(401),
				everyoneElse:     gets(200),
			},
		},
		{
			requests{GET("/api/v1/groups?q=secret"), GET("/api/v1/groups?member=sip:secret-past@" + domain), GET("/api/v1/settings")},
			outcomes{
				unauthenticated: gets(401),
				everyoneElse:    gets(200),
			},
		},
		{
			requests{GET(fireJSON), GET(fireJSON + "/members"), GET(fireJSON + "/members?limit=1")},
			outcomes{
				theListingMember | theOwner | aServer | anAdmin: gets(200, showsEntry),
				thePlainMember:  gets(200),
				unauthenticated: gets(401),
				everyoneElse:    gets(403),
			},
		},
		{
			requests{GET(fireJSON + "/members/" + secretEntry), GET(fireJSON + "/members/" + secretVideo)},
			outcomes{
				theListingMember | theOwner | aServer | anAdmin: gets(200, showsEntry),
				thePlainMember:  gets(404),
				unauthenticated: gets(401),
				everyoneElse:    gets(403),
			},
		},
		{
			requests{GET(fireJSON + "/members?after=" + secretEntry)},
			outcomes{
				theListingMember | theOwner | aServer | anAdmin: gets(200, dependsOnSecret),
				thePlainMember:  gets(409),
				unauthenticated: gets(401),
				everyoneElse:    gets(403),
			},
		},
		{
			requests{GET(fireJSON + "/rules"), GET(fireJSON + "/rules/all"), GET(fireJSON + "/settings")},
			outcomes{
				thePlainMember | theListingMember | theOwner | aServer | anAdmin: gets(200),
				unauthenticated: gets(401),
				everyoneElse:    gets(403),
			},
		},
		{
			requests{GET(fireJSON + "/effective-members")},
			outcomes{
				theOwner | aServer | anAdmin: gets(200, showsEntry, showsListed),
				theListingMember:             gets(200, showsEntry),
				thePlainMember:               gets(200),
				unauthenticated:              gets(401),
				everyoneElse:                 gets(403),
			},
		},
		{
			requests{GET(incidentJSON + "/members")},
			outcomes{
				theRegrouper | thePlainMember | theListingMember | aServer | anAdmin: gets(200),
				unauthenticated: gets(401),
				everyoneElse:    gets(403),
			},
		},
		{
			requests{GET(incidentJSON)},
			outcomes{
				theListingMember | aServer | anAdmin: gets(200, dependsOnSecret),
				theRegrouper | thePlainMember:        gets(200),
				unauthenticated:                      gets(401),
				everyoneElse:                         gets(403),
			},
		},
		{
			requests{GET(incidentJSON + "/effective-members")},
			outcomes{
				aServer | anAdmin:             gets(200, showsEntry, showsListed),
				theListingMember:              gets(200, showsEntry),
				theRegrouper | thePlainMember: gets(200),
				unauthenticated:               gets(401),
				everyoneElse:                  gets(403),
			},
		},
		{
			requests{GET(permissionsOf(fire, "{me}")), GET(permissionsOf(incident, "{me}"))},
			outcomes{
				unauthenticated: gets(401),
				everyoneElse:    gets(200),
			},
		},
		{
			requests{
				GET(permissionsOf(fire, secretEntry)),
				GET(permissionsOf(fire, secretVideo)),
				GET(permissionsOf(fire, secretListed)),
			},
			outcomes{
				theOwner | aServer | anAdmin: gets(200, dependsOnSecret),
				unauthenticated:              gets(401),
				everyoneElse:                 gets(403),
			},
		},
		{
			requests{GET(permissionsOf(incident, secretEntry)), GET(permissionsOf(incident, secretListed))},
			outcomes{
				aServer | anAdmin: gets(200, dependsOnSecret),
				unauthenticated:   gets(401),
				everyoneElse:      gets(403),
			},
		},
		{
			requests{GET(managed(fireByID)), GET(managed(fireHome))},
			outcomes{
				theOwner | aServer | anAdmin: gets(400),
				theListingMember:             gets(200, showsEntry),
				thePlainMember:               gets(200),
				unauthenticated:              gets(401),
				everyoneElse:                 gets(403),
			},
		},
		{
			requests{GET(managed(fireByID) + "?user=" + secretListed)},
			outcomes{
				theOwner | aServer | anAdmin: gets(200, showsEntry),
				unauthenticated:              gets(401),
				everyoneElse:                 gets(403),
			},
		},
		{
			requests{GET(managed(byID(incident)) + "?user=" + secretEntry)},
			outcomes{
				aServer | anAdmin: gets(200, dependsOnSecret), // only a member's has a key
				unauthenticated:   gets(401),
				everyoneElse:      gets(403),
			},
		},
		{
			requests{GET(managed(membersInitial))},
			outcomes{
				thePlainMember | aServer | anAdmin: gets(200, showsKey),
				everyoneElse:                       gets(200),
			},
		},
		{
			requests{GET(managed(membersUE)), GET(managed(membersProfile))},
			outcomes{
				thePlainMember | aServer | anAdmin: gets(200),
				unauthenticated:                    gets(401),
				everyoneElse:                       gets(403),
			},
		},
		{
			requests{GET(managed(serviceConfig))},
			outcomes{
				unauthenticated: gets(401),
				everyoneElse:    gets(200),
			},
		},
		{
			requests{GET("/api/v1/export")},
			outcomes{
				anAdmin:         gets(200, showsEntry, showsKey, showsListed),
				unauthenticated: gets(401),
				everyoneElse:    gets(403),
			},
		},
	}
}

func jsonWrites() []accessRow {
	const groups, unused = "/api/v1/groups", `"id": "` + unusedID + `"`
	return []accessRow{
		{
			requests{JSON("POST", groups, `{`+unused+`}`)},
			outcomes{
				unauthenticated: gets(401),
				everyoneElse:    gets(201, writes),
			},
		},
		{
			requests{JSON("POST", groups, `{"owner": "`+owner+`", `+unused+`}`)},
			outcomes{
				theOwner | anAdmin: gets(201, writes),
				unauthenticated:    gets(401),
				everyoneElse:       gets(403),
			},
		},
		{
			requests{JSON("POST", groups, `{"id": "`+fire+`"}`)},
			outcomes{
				unauthenticated: gets(401),
				everyoneElse:    gets(409),
			},
		},
		{
			requests{JSON("POST", groups, `{"constituents": ["`+north+`", "`+south+`"], `+unused+`}`)},
			outcomes{
				anAdmin:         gets(201, dependsOnSecret, writes),
				theRegrouper:    gets(201, writes),
				unauthenticated: gets(401),
				everyoneElse:    gets(403),
			},
		},
		{
			requests{
				JSON("PATCH", fireJSON, `{"name": "Other"}`),
				JSON("PUT", fireJSON+"/members/"+secretEntry, `{"priority": 3}`),
			},
			outcomes{
				theOwner | anAdmin: gets(200, showsEntry, writes),
				unauthenticated:    gets(401),
				everyoneElse:       gets(403),
			},
		},
		{
			requests{DELETE(fireJSON), DELETE(fireJSON + "/members/" + plainMember), DELETE(fireJSON + "/rules/all")},
			outcomes{
				theOwner | anAdmin: gets(204, writes),
				unauthenticated:    gets(401),
				everyoneElse:       gets(403),
			},
		},
		{
			requests{JSON("PUT", fireJSON+"/rules/mine", `{"actions": {"`+seeMembers+`": true}}`)},
			outcomes{
				theOwner | anAdmin: gets(201, writes),
				unauthenticated:    gets(401),
				everyoneElse:       gets(403),
			},
		},
		{
			requests{JSON("PATCH", fireJSON+"/settings", `{"on-network-disabled": true}`)},
			outcomes{
				theOwner | anAdmin: gets(200, writes),
				unauthenticated:    gets(401),
				everyoneElse:       gets(403),
			},
		},
		{
			requests{DELETE(incidentJSON)},
			outcomes{
				theRegrouper | theOwner | anAdmin: gets(204, writes),
				unauthenticated:                   gets(401),
				everyoneElse:                      gets(403),
			},
		},
		{
			requests{
				JSON("POST", fireJSON+"/restore", `{"revision": {first}}`),
				JSON("POST", "/api/v1/restore"+ofCrew, `{"revision": {crewFirst}}`),
			},
			outcomes{
				theOwner | anAdmin: gets(200, writes),
				unauthenticated:    gets(401),
				everyoneElse:       gets(403),
			},
		},
		{
			requests{JSON("POST", fireJSON+"/restore", `{"revision": {formerFirst}}`)},
			outcomes{
				anAdmin:         gets(200, writes),
				theOwner:        gets(404),
				unauthenticated: gets(401),
				everyoneElse:    gets(403),
			},
		},
		{
			requests{JSON("POST", "/api/v1/import", `{"prune": true, "rows": [{"group": "`+fire+`", "member": "`+userA+`"}]}`)},
			outcomes{
				anAdmin:         gets(200, showsEntry, writes),
				unauthenticated: gets(401),
				everyoneElse:    gets(403),
			},
		},
	}
}
