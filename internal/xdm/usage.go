package xdm

import (
	"strings"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xml/schema"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// usages are all that the server has. A new one is a row here and a file of its own.
var usages = []*usage{groupsUsage, listsUsage, initialUEUsage, ueUsage, profileUsage, serviceUsage, capabilitiesUsage, directoryUsage}

// usage is an application usage. Its documents are either stored or generated.
type usage struct {
	xcap.Usage
	scope auth.Scopes
	// public lets anyone read, and leaves it to the policy to ask a writer for the scope.
	public    bool
	stored    policy
	generated generator
}

// policy is what a usage of stored documents decides. Where there is no document, it is given nil.
type policy interface {
	// locate returns the key for an address, and false if the usage has no such address.
	locate(ref xcap.Ref) (key, bool)
	// alias returns the address that a user means by one which holds no document. It is usually the same.
	alias(r *reading, who auth.Identity, ref xcap.Ref) (xcap.Ref, error)
	// fallback returns the key of what is read where an address has no document, if anything is.
	fallback(ref xcap.Ref) (key, bool)
	// home returns the address for an owner's document that came in a file of some name.
	home(owner, file string, doc *xmldoc.Document) xcap.Ref
	// view returns what a user may read of a document. It is the one check of who sees what.
	view(r *reading, who auth.Identity, ref xcap.Ref, d *document) (xcap.Version, error)
	// reduced returns the view of a reader who may not see all.
	reduced(who auth.Identity, d *document) (xcap.Version, error)
	// awaits reports whether a user may subscribe to an address with no document yet.
	awaits(who auth.Identity, ref xcap.Ref) bool
	// mayWrite refuses a user who may not change or create it.
	mayWrite(who auth.Identity, ref xcap.Ref, d *document) error
	// understand derives a valid document's meaning, and reports the constraints that it breaks.
	understand(d *document, report *schema.Report)
	// admit checks what depends on the previous version or on other documents.
	admit(t *transaction, before, after *document, report *schema.Report) error
	// remove deletes a document, if the transaction's user may.
	remove(t *transaction, ref xcap.Ref, d *document, conditions xcap.Preconditions) error
}

// generator writes the document at an address.
type generator interface {
	generate(r *reading, caller xcap.Caller, ref xcap.Ref) (string, error)
}

func usageOf(auid string) (*usage, error) {
	for _, u := range usages {
		if u.AUID == auid {
			return u, nil
		}
	}
	return nil, refusal.NotFound.New("there is no usage %.200q; xcap-caps/global/index lists them", auid)
}

// usageFor returns a usage, if the user's credentials open it.
func usageFor(who auth.Identity, auid string) (*usage, error) {
	u, unknown := usageOf(auid)
	var scope auth.Scopes
	if unknown == nil && (u.public || u.HasStandIns && who.Name() == "") {
		return u, nil
	} else if unknown == nil {
		scope = u.scope
	}
	if err := who.Require(scope); err != nil {
		return nil, err
	}
	return u, unknown
}

// Usage returns a usage, if the user's credentials open it.
func (s *Server) Usage(who auth.Identity, auid string) (*xcap.Usage, error) {
	u, err := usageFor(who, auid)
	if err != nil {
		return nil, err
	}
	return &u.Usage, nil
}

// target is an address that a user's credentials open.
type target struct {
	*usage
	// ref has a canonical XUI.
	ref xcap.Ref
}

// maxPathBytes lets two paths share an index entry, which PostgreSQL bounds at about 2,700 bytes.
const maxPathBytes = 1280

func targetOf(who auth.Identity, ref xcap.Ref) (target, error) {
	u, err := usageFor(who, ref.AUID)
	if err != nil {
		return target{}, err
	}
	if ref.XUI != "" {
		if ref.XUI = uri.Canonical(ref.XUI); !xcap.IsSegment(ref.XUI) {
			return target{}, refusal.BadRequest.New("%q cannot be an XUI", ref.XUI)
		}
	}
	if len(ref.XUI)+len(ref.Folder)+len(ref.Name) > maxPathBytes/4 && len(ref.Path()) > maxPathBytes {
		return target{}, refusal.AddressTooLong.New("the document's address is over the limit of %d bytes", maxPathBytes)
	}
	return target{u, ref}, nil
}

// inUserTree locates a document that stands directly in a user's tree.
func inUserTree(ref xcap.Ref) (key, bool) {
	return key{path: ref.Path()}, ref.XUI != "" && ref.Folder == "" && xcap.IsSegment(ref.Name)
}

// ownsTree reports whether a user has the rights of a tree's owner.
func ownsTree(who auth.Identity, xui string) bool { return who.Is(xui) || who.Has(auth.Admin) }

// readsTree reports whether a user may read all that is in a tree.
func readsTree(who auth.Identity, xui string) bool { return ownsTree(who, xui) || who.Has(auth.Server) }

// baseName returns a file's name without its folders, whichever system wrote them.
func baseName(file string) string { return file[strings.LastIndexAny(file, `/\`)+1:] }
