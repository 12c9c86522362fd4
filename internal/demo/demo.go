package demo

import _ "embed" // for the documents

// The identities of the demo. Each user has the same ID in all three services.
const (
	// Owner owns every group.
	Owner = "sip:admin@mcx.example.org"

	// UserA and UserB are in every group, and UserC only in the A groups.
	UserA = "sip:user-a@mcx.example.org"
	UserB = "sip:user-b@mcx.example.org"
	UserC = "sip:user-c@mcx.example.org"

	// GroupA is the MCPTT group that allows emergency calls.
	GroupA = "sip:mcptt-group-a@mcx.example.org"
)

var (
	//go:embed groups/mcptt-group-a.xml
	mcpttA string
	//go:embed groups/mcptt-group-d.xml
	mcpttD string
	//go:embed groups/mcvideo-group-a.xml
	mcvideoA string
	//go:embed groups/mcvideo-group-d.xml
	mcvideoD string
	//go:embed groups/mcdata-group-a.xml
	mcdataA string
	//go:embed groups/mcdata-group-d.xml
	mcdataD string
)

// Groups returns the documents of groups A and D of MCPTT, MCVideo and MCData, in that order.
func Groups() []string {
	return []string{mcpttA, mcpttD, mcvideoA, mcvideoD, mcdataA, mcdataD}
}
