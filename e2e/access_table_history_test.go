package e2e

// A revision is for administrators, and for whoever owned the document at the time.
func historyReads() []accessRow {
	return []accessRow{
		{
			requests{GET(fireJSON + "/history"), GET("/api/v1/history?document=" + relative(fireByID))},
			outcomes{
				anAdmin:         gets(200, showsEntry, showsFormerGroup, showsPastMember),
				theOwner:        gets(200, showsEntry, showsPastMember),
				theFormerOwner:  gets(200, showsFormerGroup),
				unauthenticated: gets(401),
				everyoneElse:    gets(403),
			},
		},
		{
			requests{GET("/api/v1/history?document=" + relative(fireHome))},
			outcomes{
				theOwner | anAdmin: gets(200, showsEntry, showsPastMember),
				unauthenticated:    gets(401),
				everyoneElse:       gets(403),
			},
		},
		{
			requests{GET(fireJSON + "/history/{past}"), GET(fireJSON + "/diff?from={first}&to={past}")},
			outcomes{
				theOwner | anAdmin: gets(200, showsPastMember),
				unauthenticated:    gets(401),
				everyoneElse:       gets(403),
			},
		},
		{
			requests{GET(fireJSON + "/history/{first}")},
			outcomes{
				theOwner | anAdmin: gets(200),
				unauthenticated:    gets(401),
				everyoneElse:       gets(403),
			},
		},
		{
			requests{GET(fireJSON + "/history/{formerLast}"), GET(fireJSON + "/diff?to={formerLast}")},
			outcomes{
				theFormerOwner | anAdmin: gets(200, showsFormerGroup),
				theOwner:                 gets(404),
				unauthenticated:          gets(401),
				everyoneElse:             gets(403),
			},
		},
		{
			requests{GET(fireJSON + "/diff?from={formerFirst}&to={first}")},
			outcomes{
				anAdmin:         gets(200),
				theOwner:        gets(404),
				unauthenticated: gets(401),
				everyoneElse:    gets(403),
			},
		},
		{
			requests{GET(fireJSON + "/diff")},
			outcomes{
				theOwner | anAdmin: gets(200, showsEntry),
				theFormerOwner:     gets(200, showsFormerGroup),
				unauthenticated:    gets(401),
				everyoneElse:       gets(403),
			},
		},
		{
			requests{GET(incidentJSON + "/history"), GET(incidentJSON + "/diff")},
			outcomes{
				theRegrouper | anAdmin: gets(200),
				unauthenticated:        gets(401),
				everyoneElse:           gets(403),
			},
		},
		{
			requests{GET("/api/v1/history" + ofCrew)},
			outcomes{
				theOwner | anAdmin: gets(200, dependsOnSecret),
				unauthenticated:    gets(401),
				everyoneElse:       gets(403),
			},
		},
		{
			requests{GET("/api/v1/history/{crewLast}" + ofCrew), GET("/api/v1/diff" + ofCrew)},
			outcomes{
				theOwner | anAdmin: gets(200, showsListed),
				unauthenticated:    gets(401),
				everyoneElse:       gets(403),
			},
		},
		{
			requests{GET("/api/v1/history" + ofProfile), GET("/api/v1/history/{profileFirst}" + ofProfile)},
			outcomes{
				anAdmin:         gets(200),
				unauthenticated: gets(401),
				everyoneElse:    gets(403),
			},
		},
		{
			requests{GET("/api/v1/diff?document=" + relative(membersInitial))},
			outcomes{
				anAdmin:         gets(200, showsKey),
				unauthenticated: gets(401),
				everyoneElse:    gets(403),
			},
		},
		{
			requests{GET(firePage + "/history")},
			outcomes{
				anAdmin:         gets(200, showsEntry, showsFormerGroup, showsPastMember),
				theOwner:        gets(200, showsEntry, showsPastMember),
				theFormerOwner:  gets(200, showsFormerGroup),
				unauthenticated: gets(303),
				everyoneElse:    gets(403),
			},
		},
		{
			requests{GET(firePage + "/history/{past}")},
			outcomes{
				theOwner | anAdmin: gets(200, showsPastMember),
				theFormerOwner:     gets(404),
				unauthenticated:    gets(303),
				everyoneElse:       gets(403),
			},
		},
		{
			requests{GET(firePage + "/history/{formerLast}")},
			outcomes{
				theFormerOwner | anAdmin: gets(200, showsFormerGroup),
				theOwner:                 gets(404),
				unauthenticated:          gets(303),
				everyoneElse:             gets(403),
			},
		},
		{
			requests{GET(firePage + "/restore?revision={past}")},
			outcomes{
				theOwner | anAdmin: gets(200, showsEntry, showsPastMember),
				unauthenticated:    gets(303),
				everyoneElse:       gets(403),
			},
		},
		{
			requests{GET(firePage + "/restore?revision={formerFirst}")},
			outcomes{
				anAdmin:         gets(200, showsEntry, showsListed),
				theOwner:        gets(404),
				theFormerOwner:  gets(200),
				unauthenticated: gets(303),
				everyoneElse:    gets(403),
			},
		},
	}
}
