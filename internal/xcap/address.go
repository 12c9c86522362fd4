package xcap

import (
	"net/url"
	"strings"

	"github.com/mcx-gms/gms/internal/refusal"
)

// RootPath is the path of the XCAP root.
const RootPath = "/xcap-root"

// Ref names a document (RFC 4825 §6.2), or with no Name a folder. Its parts are unescaped.
type Ref struct {
	AUID string
	// XUI is "" in the global tree.
	XUI string
	// Folder is what stands between the tree and the name, if anything.
	Folder string
	Name   string
}

// Path returns the escaped address below the XCAP root.
func (r Ref) Path() string {
	path := url.PathEscape(r.AUID) + "/global/"
	if r.XUI != "" {
		path = url.PathEscape(r.AUID) + "/users/" + url.PathEscape(r.XUI) + "/"
	}
	if r.Folder != "" {
		path += escapePath(r.Folder) + "/"
	}
	return path + url.PathEscape(r.Name)
}

func escapePath(s string) string { return (&url.URL{Path: s}).EscapedPath() }

// Address is an XCAP address below the root, split and unescaped.
type Address struct {
	Ref
	// HasNode says that a node selector follows, even an empty one.
	HasNode     bool
	node, query string
}

// ParseAddress splits an escaped address and only then unescapes each part,
// once, because a selector's values may hold any of the separators. Even with
// an error it returns the AUID.
func ParseAddress(escaped string) (Address, error) {
	var a Address
	path, query, _ := strings.Cut(escaped, "?")
	segments := make([]string, 0, 5)
	for more := true; more && !a.HasNode; {
		var raw string
		raw, path, more = strings.Cut(path, "/")
		segment, err := url.PathUnescape(raw)
		switch {
		case err != nil:
			return a, badEscape()
		case isDots(segment):
			return a, refusal.BadRequest.New("a document's address may not hold the segment %s", segment)
		case segment == "~~":
			a.HasNode = true
		default:
			segments = append(segments, segment)
			a.AUID = segments[0]
		}
	}
	if a.HasNode {
		var nodeErr, queryErr error
		a.node, nodeErr = url.PathUnescape(path)
		a.query, queryErr = url.PathUnescape(query)
		if nodeErr != nil || queryErr != nil {
			return a, badEscape()
		}
	}
	if !a.setDocument(segments) {
		return a, notADocument()
	}
	return a, nil
}

func (a *Address) setDocument(segments []string) bool {
	switch {
	case len(segments) > 2 && segments[1] == "global":
		segments = segments[2:]
	case len(segments) > 3 && segments[1] == "users" && segments[2] != "":
		a.XUI, segments = segments[2], segments[3:]
	default:
		return false
	}
	last := len(segments) - 1
	a.Folder, a.Name = strings.Join(segments[:last], "/"), segments[last]
	return (last == 0 || a.Folder != "") && (a.Name != "" || !a.HasNode)
}

func isDots(segment string) bool { return segment == "." || segment == ".." }

// IsSegment reports whether an XUI or a name can stand in an address.
func IsSegment(s string) bool { return s != "" && s != "~~" && !isDots(s) }

func badEscape() error {
	return refusal.BadRequest.New("the address holds a %% that two hexadecimal digits do not follow; write it as %%25")
}

func notADocument() error {
	return refusal.NotFound.New("a document's address is {AUID}/users/{XUI}/{name} or {AUID}/global/{name}")
}

// OriginForm returns the path and query of a request target or URL, as they were sent.
func OriginForm(target string) string {
	if _, rest, absolute := strings.Cut(target, "://"); absolute && target[0] != '/' {
		if path := strings.IndexByte(rest, '/'); path >= 0 {
			return rest[path:]
		}
		return "/"
	}
	return target
}
