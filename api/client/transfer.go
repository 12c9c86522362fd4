package client

import (
	"context"
	"net/http"
)

// Snapshot is every document at one revision. It is also a valid Import.
type Snapshot struct {
	Revision  int64          `json:"revision"`
	Documents []DocumentText `json:"documents"`
}

// DocumentText is a document to import, or one that was exported.
type DocumentText struct {
	// Path is its address below the XCAP root. Without one, a group goes where it is already, or to its owner's tree.
	Path string `json:"path,omitempty"`
	Body string `json:"body"`
	// Source names it in messages, such as fire.xml.
	Source string `json:"source,omitempty"`
}

// Row is a row of a roster. An empty cell changes nothing.
type Row struct {
	// Group is an ID, or the name of a group.
	Group string `json:"group"`
	// Member is "" in a row that only names a group. It may lack its scheme or its domain.
	Member          string `json:"member,omitempty"`
	Name            string `json:"name,omitempty"`
	Priority        *int   `json:"priority,omitempty"`
	ParticipantType string `json:"participantType,omitempty"`
	GroupName       string `json:"groupName,omitempty"`
	// Template is the member's, in all its groups. A server that has no templates ignores it.
	Template string `json:"template,omitempty"`
	// Until is when the membership ends. A row whose end has passed is left out, with a warning.
	Until End `json:"until,omitzero"`
	// UntilProblem says why the row's end could not be read. It refuses the import wherever Until would count.
	UntilProblem string `json:"untilProblem,omitempty"`
	// UntilColumn is the title of the end's column, if only that title says that it holds ends.
	// A server that has no templates then ignores Until and UntilProblem.
	UntilColumn string `json:"untilColumn,omitempty"`
	// Services are mcptt, mcvideo and mcdata.
	Services []string `json:"services,omitempty"`
	// Source names it in messages, such as crew.csv:12.
	Source string `json:"source,omitempty"`
	// SeveralGroups says that Group may be a list of names with commas between them.
	SeveralGroups bool `json:"severalGroups,omitempty"`
	// KeepMembers says that the row only describes its group, which is not pruned for it.
	KeepMembers bool `json:"keepMembers,omitempty"`
}

// Import is written in one transaction: its documents, then its rows.
type Import struct {
	// Revision is ignored. It is here so that a Snapshot can be sent as it is.
	Revision  int64          `json:"revision,omitempty"`
	Documents []DocumentText `json:"documents,omitempty"`
	Rows      []Row          `json:"rows,omitempty"`
	// Owner gets the new groups that have no Path; the caller by default.
	Owner string `json:"owner,omitempty"`
	// Prune removes, from each group that the rows name, the members that they do not.
	Prune bool `json:"prune,omitempty"`
	// DryRun reports what would change, and changes nothing.
	DryRun bool `json:"dryRun,omitempty"`
	// Domain completes the bare IDs of the rows; the server's by default.
	Domain string `json:"domain,omitempty"`
	// Previewed, if set, is the Versions of a dry run. The import is refused with 412 unless it changes just those.
	Previewed map[string]string `json:"previewed,omitzero"`
}

// ImportReport says what an import changed, or would.
type ImportReport struct {
	Changes   []ImportChange `json:"changes"`
	Unchanged int            `json:"unchanged"`
	Warnings  []Problem      `json:"warnings,omitempty"`
	Totals    ImportTotals   `json:"totals"`
}

// ImportTotals counts the documents that an import changed, and the memberships.
type ImportTotals struct {
	Created int `json:"created"`
	Changed int `json:"changed"`
	Added   int `json:"added"`
	Updated int `json:"updated"`
	Removed int `json:"removed"`
}

// Versions returns the PreviousETag of each change, by document.
func (r ImportReport) Versions() map[string]string {
	versions := make(map[string]string, len(r.Changes))
	for _, change := range r.Changes {
		versions[change.Document] = change.PreviousETag
	}
	return versions
}

// ImportChange is what an import did to one document.
type ImportChange struct {
	Document string `json:"document"`
	Group    string `json:"group,omitempty"`
	Created  bool   `json:"created,omitempty"`
	// Added, Updated and Removed are members' IDs.
	Added   []string `json:"added,omitempty"`
	Updated []string `json:"updated,omitempty"`
	Removed []string `json:"removed,omitempty"`
	// PreviousETag is that of the version which the change replaces; "" if it creates.
	PreviousETag string `json:"previousEtag,omitempty"`
}

// Problem is a fault in one document or row of an import.
type Problem struct {
	Source  string `json:"source"`
	Message string `json:"message"`
}

// Export returns every document at one revision. It is for administrators.
func (c *Client) Export(ctx context.Context) (Snapshot, error) {
	return get[Snapshot](ctx, c, "/export")
}

// Import writes all of an import or nothing. It is for administrators. The
// Error of a refusal lists the Problems.
func (c *Client) Import(ctx context.Context, in Import) (ImportReport, error) {
	report, _, err := write[ImportReport](ctx, c, http.MethodPost, "/import", in, nil)
	return report, err
}
