package e2e

// A replay gives what an unbroken stream would have, so the former owner still hears when its group changed.
func streams() []accessRow {
	secretsEntry := fireByID + inList + "/entry%5B@uri=%22" + secretEntry + "%22%5D"
	return []accessRow{
		// The address of a derived profile names its user. The console's stream has no such events.
		{
			requests{REPLAY(watchAddress)},
			outcomes{
				anAdmin: gets(200, showsEntry, showsListed, showsPastMember, showsFormerGroup),
				aServer: gets(200, showsEntry, showsListed),
				theFormerOwner | theListingMember | theOwner: gets(200, dependsOnSecret),
				unauthenticated: gets(401),
				everyoneElse:    gets(200),
			},
		},
		{
			requests{FOLLOW(watchAddress)},
			outcomes{
				aServer | anAdmin:           gets(200, showsEntry, showsListed),
				theListingMember | theOwner: gets(200, dependsOnSecret),
				unauthenticated:             gets(401),
				everyoneElse:                gets(200),
			},
		},
		{
			requests{REPLAY("/console/events")},
			outcomes{
				theFormerOwner | theListingMember | theOwner | aServer | anAdmin: gets(200, dependsOnSecret),
				unauthenticated: gets(401),
				everyoneElse:    gets(200),
			},
		},
		{
			requests{FOLLOW("/console/events")},
			outcomes{
				theListingMember | theOwner | aServer | anAdmin: gets(200, dependsOnSecret),
				unauthenticated: gets(401),
				everyoneElse:    gets(200),
			},
		},
		{
			requests{SUBSCRIBE(fireByID, "no-patching")},
			outcomes{
				theListingMember | theOwner | aServer | anAdmin: gets(200, dependsOnSecret),
				thePlainMember: gets(200),
				everyoneElse:   gets(403),
			},
		},
		{
			requests{SUBSCRIBE(fireByID, "xcap-patching"), SUBSCRIBE(fireHome, "aggregate")},
			outcomes{
				theListingMember | theOwner | aServer | anAdmin: gets(200, showsEntry),
				thePlainMember: gets(200),
				everyoneElse:   gets(403),
			},
		},
		{
			requests{SUBSCRIBE(fireHome+inList, "no-patching"), SUBSCRIBE(secretsEntry, "no-patching")},
			outcomes{
				theListingMember | theOwner | aServer | anAdmin: gets(200, showsEntry),
				thePlainMember: gets(200),
				everyoneElse:   gets(403),
			},
		},
		{
			requests{SUBSCRIBE(byID(incident), "xcap-patching")},
			outcomes{
				theRegrouper | thePlainMember | theListingMember | aServer | anAdmin: gets(200),
				everyoneElse: gets(403),
			},
		},
		{
			requests{SUBSCRIBE(inTree(owner, ""), "aggregate")},
			outcomes{
				theOwner | aServer | anAdmin: gets(200, showsEntry),
				everyoneElse:                 gets(403),
			},
		},
		{
			requests{SUBSCRIBE(crewList, "xcap-patching")},
			outcomes{
				theOwner | aServer | anAdmin: gets(200, showsListed),
				everyoneElse:                 gets(403),
			},
		},
		{
			requests{volatile(SUBSCRIBE(ownersIndex, "no-patching"))},
			outcomes{
				theOwner | anAdmin: gets(200),
				everyoneElse:       gets(403),
			},
		},
		{
			requests{FETCH(membersInitial + tunnel)},
			outcomes{
				thePlainMember | aServer | anAdmin: gets(200, showsKey),
				unauthenticated:                    gets(403),
				everyoneElse:                       gets(200),
			},
		},
		{
			requests{FETCH(membersUE), FETCH(membersProfile + status)},
			outcomes{
				thePlainMember | aServer | anAdmin: gets(200),
				everyoneElse:                       gets(403),
			},
		},
		{
			requests{FETCH(serviceConfig + aliasLength), FETCH(capsAddress)},
			outcomes{
				unauthenticated: gets(403),
				everyoneElse:    gets(200),
			},
		},
	}
}
