package server

import (
	"context"
	"slices"
	"sync"

	"github.com/mcx-gms/gms/internal/activity"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/importer"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/users"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xdm/configuration"
)

// Core is the documents of a store, with the operations on them. It has no interface.
type Core struct {
	Documents *xdm.Server
	Groups    *groups.Service
	Users     *users.Service
	Importer  importer.Importer
	Activity  *activity.Service
}

// NewCore joins every usage and its operations. The caller must Close it.
func NewCore(ctx context.Context, st *store.Store, config xdm.Config, domain string) (Core, error) {
	shares := shareCache(config.CacheBytes)
	config.CacheBytes = shares.documents
	startUp, people := configuration.NewStartUp(), users.NewPolicy(shares.profiles)
	policy := groups.Policy{Domain: domain, StartUp: startUp, Users: people}
	documents, err := xdm.New(ctx, st, config, slices.Concat(policy.Usages(), configuration.Usages(startUp, people, domain), people.Usages()))
	if err != nil {
		return Core{}, err
	}
	service := groups.NewService(documents, st, policy)
	return Core{
		Documents: documents, Groups: service, Users: users.NewService(documents, service, people),
		Importer: importer.Importer{Documents: documents, Groups: service}, Activity: activity.NewService(documents, people, st),
	}, nil
}

// RunChores does the work that no request asks for, until ctx ends.
func (c Core) RunChores(ctx context.Context) {
	var chores sync.WaitGroup
	chores.Go(func() { c.Groups.RunExpiry(ctx) })
	chores.Go(func() { c.Activity.RunDescribing(ctx) })
	chores.Wait()
}

// Close stops the core's work. No call may be in progress, or follow.
func (c Core) Close() { c.Documents.Close() }
