package xdm

import (
	"slices"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/xcap"
)

// datedVersion is a past version, and when it was made.
type datedVersion struct {
	*Document
	made time.Time
}

// stretch is the versions of a document from one that a subscriber was shown up to the present one.
type stretch struct {
	// first is nil if it cannot be rebuilt.
	first *Document
	later []datedVersion
	// complete says that later holds every version in between.
	complete bool
}

// Trail returns a user's views from one that it was shown to the present one,
// with each between them if asked. It is nil if they cannot be had: one who asks
// for each step must not be given their sum (RFC 5875 §4.7).
func (o *Observer) Trail(who auth.Identity, from Mark, to Observed, each bool) []xcap.Version {
	if from.Path == "" || to.document == nil {
		return nil
	}
	past := o.stretchBetween(from, to.document)
	if past.first == nil || each && !past.complete {
		return nil
	}
	u, server := to.document.usage, o.reader.server
	first := *past.first.Version()
	if first.ETag != from.ETag {
		if u.Reduced == nil {
			return nil
		}
		var err error
		if first, err = u.Reduced(who, past.first); err != nil || first.ETag != from.ETag {
			return nil
		}
	}
	trail := []xcap.Version{first}
	seesAllNow := to.Doc == to.document.XML
	for _, d := range past.later {
		if !each {
			break
		}
		// A step needs the right both then and now: lists, constituents and validity have changed too.
		then := server.newReader(o.reader.ctx, server.replica.AsOf(d.Revision), d.made)
		if view, err := u.View(then, who, to.ref, d.Document); err == nil && (seesAllNow || view.Doc != d.XML) {
			trail = append(trail, view)
		}
	}
	return slices.CompactFunc(append(trail, to.Version), func(a, b xcap.Version) bool { return a.ETag == b.ETag })
}

// stretchBetween reads the versions from a marked one up to, but without, the present one.
func (o *Observer) stretchBetween(from Mark, to *Document) stretch {
	start := store.Position{Revision: from.Revision, Nonce: from.Nonce}
	span := [2]store.Position{start, to.Position}
	past, known := o.stretches[span]
	if !known {
		past = o.readStretch(from.Path, start, to)
		o.stretches[span] = past
	}
	return past
}

// readStretch returns no error, since a failure costs only the patch.
func (o *Observer) readStretch(path string, start store.Position, to *Document) stretch {
	const mostSteps = 64
	first, err := o.reader.version(path, start)
	if err != nil {
		return stretch{}
	}
	edits, err := o.reader.server.store.ListChangesBetween(o.reader.ctx, Key{Path: to.Path}, start.Revision, to.Revision-1, mostSteps)
	if err != nil || len(edits) == mostSteps {
		return stretch{first: first}
	}
	// The steps are all held at once.
	budget := max(8<<20, 4*to.Size)
	var later []datedVersion
	for _, edit := range edits {
		if edit.Kind == store.Deleted || edit.GroupID != to.GroupID {
			continue
		}
		d, err := o.reader.version(to.Path, edit.Position)
		if err != nil || d.Size > budget {
			return stretch{first: first}
		}
		budget -= d.Size
		later = append(later, datedVersion{d, edit.At})
	}
	return stretch{first: first, later: later, complete: true}
}
