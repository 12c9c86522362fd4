package activity

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/store"
)

// RunDescribing describes the rows that an earlier release has logged, until ctx ends. It
// looks again now and then, since such a replica goes on writing during a rolling upgrade.
func (s *Service) RunDescribing(ctx context.Context) {
	for {
		done, err := s.describeEarlier(ctx)
		if err != nil && ctx.Err() == nil && !errors.Is(err, refusal.Unavailable) {
			s.documents.Config().Log.Warn("earlier history is not yet described for the log", "error", err)
		}
		if !done && err == nil {
			continue
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(time.Minute):
		}
	}
}

// describeEarlierBriefly reports whether every row is described. It works on that for as long as a reader will wait.
func (s *Service) describeEarlierBriefly(ctx context.Context) bool {
	ctx, cancel := context.WithTimeout(ctx, 3*time.Second)
	defer cancel()
	for {
		if done, err := s.describeEarlier(ctx); done || err != nil {
			return done
		}
	}
}

// describeEarlier describes the oldest few requests that lack it. It reports whether there were none.
func (s *Service) describeEarlier(ctx context.Context) (done bool, err error) {
	select {
	case s.describing <- struct{}{}:
		defer func() { <-s.describing }()
	case <-ctx.Done():
		return false, ctx.Err()
	}
	rows, err := s.earlierRequests(ctx)
	if len(rows) == 0 {
		return err == nil, err
	}
	r, err := s.documents.BeginReading(ctx, auth.Identity{})
	if err != nil {
		return false, err
	}
	described := make([]store.Described, len(rows))
	for i, row := range rows {
		described[i], err = r.DescribeAgain(row)
		if errors.Is(err, refusal.Unavailable) || ctx.Err() != nil {
			return false, cmp.Or(ctx.Err(), err)
		} else if err != nil { // a version is pruned or damaged
			described[i].Summary = plainSummary(row)
		}
	}
	return false, s.store.DescribeChanges(ctx, described)
}

// earlierRequests returns the rows of the oldest few requests that are not described, and gives them their Request.
func (s *Service) earlierRequests(ctx context.Context) (whole []store.Change, err error) {
	const page = 256
	var request []store.Change
	paths := map[string]bool{}
	endRequest := func() {
		for _, row := range request {
			row.Request = store.Request{ID: request[0].Revision, Rows: int64(len(request))}
			whole = append(whole, row)
		}
		request, paths = nil, map[string]bool{}
	}
	for after := int64(0); len(whole) == 0; {
		rows, err := s.store.ListUndescribed(ctx, after, page)
		if err != nil {
			return nil, store.Unavailable(err)
		}
		for _, row := range rows {
			if len(request) > 0 && (paths[row.Path] || !continues(request[len(request)-1], row)) {
				endRequest()
			}
			request, paths[row.Path], after = append(request, row), true, row.Revision
		}
		if len(rows) < page {
			endRequest()
			break
		}
	}
	return whole, nil
}

// continues reports whether a row is of the same request as the one before: all rows of a request got the same millisecond.
func continues(previous, row store.Change) bool {
	return row.Revision == previous.Revision+1 && row.By == previous.By && row.At.Equal(previous.At)
}
