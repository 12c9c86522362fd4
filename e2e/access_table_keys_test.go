package e2e

const kmsRoot = "/keymanagement/identity/v1"

// The table's servers run the demo, and so have the embedded KMS.
func keyReads() []accessRow {
	return []accessRow{
		{
			requests{volatile(GET(fireJSON + "/keys"))},
			outcomes{
				theOwner | aServer | anAdmin: gets(200),
				unauthenticated:              gets(401),
				everyoneElse:                 gets(403),
			},
		},
		{
			requests{volatile(JSON("POST", kmsRoot+"/init", "")), volatile(JSON("POST", kmsRoot+"/keyprov/{me}", ""))},
			outcomes{
				unauthenticated: gets(401),
				everyoneElse:    gets(200),
			},
		},
		{
			requests{volatile(JSON("POST", kmsRoot+"/keyprov/"+unusedID, "")), volatile(JSON("POST", kmsRoot+"/keyprov/sip:gms@"+domain, ""))},
			outcomes{
				unauthenticated: gets(401),
				everyoneElse:    gets(403),
			},
		},
	}
}

func keyWrites() []accessRow {
	return []accessRow{
		{
			requests{volatile(JSON("POST", fireJSON+"/keys", "{}"))},
			outcomes{
				theOwner | anAdmin: gets(200, writes),
				unauthenticated:    gets(401),
				everyoneElse:       gets(403),
			},
		},
		{
			requests{JSON("POST", "/api/v1/keys", "{}")},
			outcomes{
				anAdmin:         gets(204, writes),
				unauthenticated: gets(401),
				everyoneElse:    gets(403),
			},
		},
	}
}
