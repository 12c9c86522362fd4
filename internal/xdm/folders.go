package xdm

import (
	"net/url"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/xcap"
)

// mayFollow reports whether a user could read a document that appears in a folder.
func (folder Target) mayFollow(who auth.Identity) bool {
	isFolder := folder.Ref.XUI != "" && folder.Ref.Folder == ""
	if folder.IsFolder != nil {
		isFolder = folder.IsFolder(folder.Ref)
	}
	return folder.isStored() && isFolder && folder.mayReadTree(who, folder.Ref.XUI)
}

func (r *Reader) lookInFolder(who auth.Identity, at Target, limit int) ([]Observed, error) {
	var err error
	if !at.mayFollow(who) {
		if at.Ref, err = at.alias(r, who, at.Ref); err != nil {
			return nil, err
		}
	}
	if !at.mayFollow(who) {
		return nil, refusal.Forbidden.New("%s may not follow the folder %s", who.Name(), at.Ref.Path())
	}
	refs, err := r.listFolders([]string{at.Ref.Path()}, limit)
	if err == nil && at.CompleteFolder != nil {
		refs, err = at.CompleteFolder(r, at.Ref, refs)
	}
	if err != nil {
		return nil, err
	}
	return r.readableViews(who, at.Usage, refs)
}

// Trees is a folder above the trees of a usage: {AUID}/users/, or with Global, {AUID}/.
type Trees struct {
	AUID   string
	Global bool
}

// LookInTrees is Look for a folder that holds trees (RFC 5875 §4.1).
func (o *Observer) LookInTrees(who auth.Identity, trees Trees, limit int, depends *Dependencies) ([]Observed, error) {
	r := o.reader.recording(depends)
	u, err := r.server.openUsage(who, trees.AUID)
	if err != nil {
		return nil, err
	}
	var folders []string
	switch {
	case !u.isStored():
		return nil, refusal.Forbidden.New("the documents of %s are generated, and are in no folder", u.AUID)
	case who.Has(auth.Admin | auth.Server):
		folders = []string{url.PathEscape(u.AUID) + "/users/"}
	case u.ReadAcrossTrees:
		// To list only its own trees would pass for the whole answer.
		return nil, refusal.Forbidden.New("%s may not follow all trees of %s", who.Name(), u.AUID)
	default:
		for _, id := range who.IDs {
			folders = append(folders, xcap.Ref{AUID: u.AUID, XUI: id}.Path())
		}
	}
	if trees.Global {
		folders = append(folders, xcap.Ref{AUID: u.AUID}.Path())
	}
	refs, err := r.listFolders(folders, limit)
	if err != nil {
		return nil, err
	}
	return r.readableViews(who, u, refs)
}

// listFolders returns the addresses of all documents below the folders, if there are no more than limit.
func (r *Reader) listFolders(folders []string, limit int) ([]xcap.Ref, error) {
	var all []xcap.Ref
	for _, folder := range folders {
		refs, err := r.ListFolder(folder, limit-len(all)+1)
		if err != nil {
			return nil, err
		}
		all = append(all, refs...)
		if len(all) > limit {
			return nil, refusal.TooLarge.New("the folder %s takes the subscription over its limit of resources", folder)
		}
	}
	return all, nil
}

// readableViews leaves out the documents that the user may not read.
func (r *Reader) readableViews(who auth.Identity, u *Usage, refs []xcap.Ref) ([]Observed, error) {
	var found []Observed
	for _, ref := range refs {
		view, d, err := r.Read(xcap.Caller{Identity: who}, Target{u, ref})
		if err == nil {
			found = append(found, Observed{view, ref, d})
		} else if !IsHidden(err) {
			return nil, err
		}
	}
	return found, nil
}
