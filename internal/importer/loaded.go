package importer

import (
	"context"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/uri"
)

// IsLoaded reports whether Load would succeed and write nothing. It only reads, so it works where Load cannot take the write lock.
func (im Importer) IsLoaded(ctx context.Context, admin string, in client.Import) (bool, error) {
	who := auth.ServerAs(uri.Canonical(admin))
	p, err := im.newPlan(ctx, who, in)
	if err != nil {
		return false, err
	}
	r, err := im.Documents.BeginReading(ctx, who)
	if err != nil {
		return false, err
	}
	e := &execution{plan: p, t: im.Documents.Draft(r, who)}
	e.t.Importing = true
	err = e.writeItems(true)
	return err == nil && len(e.outcomes) == 0 && len(e.allProblems()) == 0, err
}
