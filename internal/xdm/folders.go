package xdm

import (
	"net/url"
	"slices"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/configdoc"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/xcap"
)

// mayFollowFolder reports whether a user could await a document in a folder.
func mayFollowFolder(who auth.Identity, folder target) bool {
	isIndexOfGroups := folder.usage == groupsUsage && folder.ref.XUI == ""
	if folder.stored == nil || isIndexOfGroups {
		return false
	}
	// A user's tree takes any name, and a global tree only its usage's own.
	return slices.ContainsFunc([]string{configdoc.DefaultName, configdoc.ServiceName}, func(name string) bool {
		document := folder.ref
		document.Name = name
		return folder.stored.awaits(who, document)
	})
}

func (o *Observer) lookInFolder(who auth.Identity, at target, limit int) ([]Observed, error) {
	if at.stored != nil && !mayFollowFolder(who, at) {
		var err error
		if at.ref, err = at.stored.alias(o.reading, who, at.ref); err != nil {
			return nil, err
		}
	}
	if !mayFollowFolder(who, at) {
		return nil, refusal.Forbidden.New("%s may not follow the folder %s", who.Name(), at.ref.Path())
	}
	refs, err := o.listFolders([]string{at.ref.Path()}, limit)
	if err != nil {
		return nil, err
	}
	if len(refs) == 0 && configdoc.IsDevice(at.ref.XUI) {
		// A device names its document after itself, and is served the default there.
		refs = append(refs, xcap.Ref{AUID: at.ref.AUID, XUI: at.ref.XUI, Name: at.ref.XUI})
	}
	return o.readableViews(who, at.usage, refs)
}

// Trees is a folder above the trees of a usage: {AUID}/users/, or with Global, {AUID}/.
type Trees struct {
	AUID   string
	Global bool
}

// LookInTrees is Look for a folder that holds trees (RFC 5875 §4.1).
func (o *Observer) LookInTrees(who auth.Identity, trees Trees, limit int, depends *Dependencies) ([]Observed, error) {
	u, err := usageFor(who, trees.AUID)
	if err != nil {
		return nil, err
	}
	o.depends = depends
	defer func() { o.depends = nil }()

	var folders []string
	switch {
	case u.stored == nil:
		return nil, refusal.Forbidden.New("the documents of %s are generated, and are in no folder", u.AUID)
	case who.Has(auth.Admin | auth.Server):
		folders = []string{url.PathEscape(u.AUID) + "/users/"}
	case isReadAcrossTrees(u):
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
	refs, err := o.listFolders(folders, limit)
	if err != nil {
		return nil, err
	}
	return o.readableViews(who, u, refs)
}

// isReadAcrossTrees reports whether a user with no role may read documents in the trees of others.
func isReadAcrossTrees(u *usage) bool {
	c, isConfiguration := u.stored.(configuration)
	return u == groupsUsage || isConfiguration && c.isForDevices()
}

// listFolders returns the addresses of all documents below the folders, if there are no more than limit.
func (o *Observer) listFolders(folders []string, limit int) ([]xcap.Ref, error) {
	var refs []xcap.Ref
	for _, folder := range folders {
		o.depends.on(folder)
		entries, err := o.store.Below(o.ctx, folder, "", limit-len(refs)+1)
		if err != nil {
			return nil, store.Unavailable(err)
		}
		if len(refs)+len(entries) > limit {
			return nil, refusal.TooLarge.New("the folder %s takes the subscription over its limit of resources", folder)
		}
		for _, entry := range entries {
			refs = append(refs, refOf(entry.Path))
		}
	}
	return refs, nil
}

// readableViews leaves out the documents that the user may not read.
func (o *Observer) readableViews(who auth.Identity, u *usage, refs []xcap.Ref) ([]Observed, error) {
	var found []Observed
	for _, ref := range refs {
		view, d, err := o.read(xcap.Caller{Identity: who}, target{u, ref})
		if err == nil {
			found = append(found, Observed{view, ref, d})
		} else if !isHidden(err) {
			return nil, err
		}
	}
	return found, nil
}
