package replica

import (
	"context"
	"slices"
	"sort"

	"github.com/mcx-gms/gms/internal/store"
)

// Stretch is some consecutive changes of the log. They name the versions of the documents that they
// touch, so a reader who goes through them in order needs a few queries for all, and not a few for each.
// It is for one goroutine.
type Stretch struct {
	cache   *cache
	changes []store.Change
	// byKey holds the changes to each document, in order, under its path and under its group ID.
	byKey map[Key][]*store.Change
	// steps holds the small edits of the stretch. It is nil until a version must be rebuilt.
	steps map[store.Position]store.Step
	// rebuilt holds the paths at which a version was rebuilt from steps.
	rebuilt map[string]bool
}

// Stretch takes consecutive changes that the replica has reached.
func (r *Replica) Stretch(changes ...store.Change) *Stretch {
	s := &Stretch{cache: r.cache, changes: changes, byKey: map[Key][]*store.Change{}, rebuilt: map[string]bool{}}
	for i := range changes {
		change := &changes[i]
		if change.Kind == store.Noted {
			continue
		}
		s.byKey[Key{Path: change.Path}] = append(s.byKey[Key{Path: change.Path}], change)
		if change.GroupID != "" {
			s.byKey[Key{GroupID: change.GroupID}] = append(s.byKey[Key{GroupID: change.GroupID}], change)
		}
	}
	return s
}

// Around returns the documents as they were just before one of the stretch's changes, and just after it.
func (s *Stretch) Around(change store.Change) (before, after Source) {
	return within{asOf{s.cache, change.Revision - 1}, s}, within{asOf{s.cache, change.Revision}, s}
}

// PrepareNext rebuilds the last version of each document that the reader had rebuilt. The next stretch can then go
// forwards from that version, where it would have to go back from the present.
func (s *Stretch) PrepareNext(ctx context.Context) error {
	_, atTheEnd := s.Around(s.changes[len(s.changes)-1])
	for path := range s.rebuilt {
		if _, err := atTheEnd.Find(ctx, Key{Path: path}); err != nil {
			return err
		}
	}
	return nil
}

func (s *Stretch) lastRevision() int64 { return s.changes[len(s.changes)-1].Revision }

// within is asOf at a revision of a stretch, or at the one just before it.
type within struct {
	asOf
	stretch *Stretch
}

func (w within) Find(ctx context.Context, k Key) (*Document, error) {
	changes := w.stretch.byKey[k]
	if len(changes) == 0 {
		// The document is the same all through the stretch, so one remembered answer serves for every revision.
		return asOf{w.cache, w.stretch.lastRevision()}.Find(ctx, k)
	}
	made := sort.Search(len(changes), func(i int) bool { return changes[i].Revision > w.revision })
	switch {
	case made == 0 && changes[0].Kind == store.Created, made > 0 && changes[made-1].Kind == store.Deleted:
		return nil, nil
	case made == 0:
		return w.version(ctx, changes[0].Path, changes[0].Previous)
	}
	return w.stretch.versionAfter(ctx, changes[:made])
}

// versionAfter returns the version that the last of some changes to a document made.
func (s *Stretch) versionAfter(ctx context.Context, changes []*store.Change) (*Document, error) {
	// In a shorter stretch, the changes are most often the latest, and the cache has their documents.
	const shortestToRead = 8
	last := changes[len(changes)-1]
	if len(s.changes) < shortestToRead {
		return s.cache.version(ctx, last.Path, last.Position)
	}
	if d := s.cache.heldVersion(last.Path, last.Position); d != nil {
		return d, nil
	}
	if err := s.readSteps(ctx); err != nil {
		return nil, err
	}
	steps, from := s.stepsTo(changes)
	if len(steps) == 0 {
		return s.cache.version(ctx, last.Path, last.Position)
	}
	var base *Document
	if from != (store.Position{}) {
		var err error
		if base, err = s.cache.version(ctx, last.Path, from); err != nil {
			return nil, err
		}
	}
	s.rebuilt[last.Path] = true
	return s.cache.rebuild(ctx, last.Position, func(context.Context) (*Document, error) {
		text := []byte(base.text())
		for _, step := range steps {
			text = slices.Replace(text, step.Start, step.Start+step.RemovedBytes, step.Inserted...)
		}
		return s.cache.openPast(last.Path, last.Position, string(text))
	})
}

// stepsTo returns the steps that lead to the last of some changes, and the version that they start from; zero for none.
// They reach back to a version that is in memory, a creation, a large edit, or the start of the stretch.
func (s *Stretch) stepsTo(changes []*store.Change) (steps []store.Step, from store.Position) {
	for _, change := range slices.Backward(changes) {
		step, isSmall := s.steps[change.Position]
		if !isSmall {
			break
		}
		steps, from = append(steps, step), change.Previous
		if change.Kind == store.Created || s.cache.heldVersion(change.Path, from) != nil {
			break
		}
	}
	slices.Reverse(steps)
	return steps, from
}

func (s *Stretch) readSteps(ctx context.Context) error {
	const smallBytes = 4 << 10
	if s.steps != nil {
		return nil
	}
	steps, err := s.cache.store.ListSteps(ctx, s.changes[0].Revision, s.lastRevision(), smallBytes)
	if err != nil {
		return store.Unavailable(err)
	}
	// A step is kept under its nonce too, so one that a database restore put in a change's place is never used.
	s.steps = make(map[store.Position]store.Step, len(steps))
	for _, step := range steps {
		s.steps[step.Position] = step
	}
	return nil
}
