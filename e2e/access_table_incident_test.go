package e2e

func incidentRows() []accessRow {
	return []accessRow{
		{
			requests{GET(fireJSON + "/permissions")},
			outcomes{
				theOwner | aServer | anAdmin:      gets(200, showsEntry, showsListed),
				theListingMember | thePlainMember: gets(200),
				unauthenticated:                   gets(401),
				everyoneElse:                      gets(403),
			},
		},
		{
			requests{GET(incidentJSON + "/permissions")},
			outcomes{
				aServer | anAdmin: gets(200, showsEntry, showsListed),
				theRegrouper | theListingMember | thePlainMember: gets(200),
				unauthenticated: gets(401),
				everyoneElse:    gets(403),
			},
		},
		{
			requests{GET(fireJSON + "/decisions"), GET(incidentJSON + "/decisions")},
			outcomes{
				aServer | anAdmin: gets(200, showsEntry, showsListed),
				unauthenticated:   gets(401),
				everyoneElse:      gets(403),
			},
		},
		{
			requests{GET("/api/v1/suspensions")},
			outcomes{
				aServer | anAdmin: gets(200),
				unauthenticated:   gets(401),
				everyoneElse:      gets(403),
			},
		},
		{
			requests{GET("/api/v1/changes?group=" + fire)},
			outcomes{
				anAdmin:         gets(200, showsEntry, showsFormerGroup, showsPastMember),
				unauthenticated: gets(401),
				everyoneElse:    gets(403),
			},
		},
		{
			requests{JSON("POST", "/api/v1/changes/{first}/undo", "{}")},
			outcomes{
				anAdmin:         gets(409),
				unauthenticated: gets(401),
				everyoneElse:    gets(403),
			},
		},
	}
}
