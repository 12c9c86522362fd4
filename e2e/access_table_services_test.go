package e2e

// videoAndDataRows has the outcomes of MCPTT's configuration for each of the six other kinds.
func videoAndDataRows() (rows []accessRow) {
	ofOneUser := outcomes{thePlainMember | aServer | anAdmin: gets(200), everyoneElse: gets(403)}
	ofEveryUser := outcomes{unauthenticated: gets(403), everyoneElse: gets(200)}
	for _, m := range videoAndData() {
		for _, d := range []struct {
			address, node, another string
			readers                outcomes
		}{
			{m.ueOf(plainMember), "/~~/*/name", element("name", "another"), ofOneUser},
			{m.profileOf(plainMember), "/~~/*/Name", element("Name", "another"), ofOneUser},
			{m.serviceConfig(), "/~~/*/*/on-network/signalling-protection/integrity-protection", element("integrity-protection", "true"), ofEveryUser},
		} {
			node := d.address + d.node
			rows = append(rows,
				accessRow{requests{GET(d.address), GET(node), HEAD(d.address), HEAD(node), FETCH(d.address)}, d.readers},
				accessRow{
					requests{REWRITE(d.address), DELETE(d.address), PUT(node, d.another), DELETE(node)},
					outcomes{anAdmin: gets(200, writes), everyoneElse: gets(403)},
				},
				accessRow{requests{GMOP(d.address, withoutList)}, outcomes{unauthenticated: gets(403), everyoneElse: gets(405)}},
			)
		}
	}
	return rows
}
