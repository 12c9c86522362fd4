package e2e

// The table's servers have no KMS, so whoever may rotate gets 409.
func keyRows() []accessRow {
	return []accessRow{
		{
			requests{GET(fireJSON + "/keys")},
			outcomes{
				theOwner | aServer | anAdmin: gets(200),
				unauthenticated:              gets(401),
				everyoneElse:                 gets(403),
			},
		},
		{
			requests{JSON("POST", fireJSON+"/keys", "{}")},
			outcomes{
				theOwner | anAdmin: gets(409),
				unauthenticated:    gets(401),
				everyoneElse:       gets(403),
			},
		},
		{
			requests{JSON("POST", "/api/v1/keys", "{}")},
			outcomes{
				anAdmin:         gets(409),
				unauthenticated: gets(401),
				everyoneElse:    gets(403),
			},
		},
	}
}
