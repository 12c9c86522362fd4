package e2e

import (
	"strings"
	"testing"

	gmsapi "github.com/mcx-gms/gms/api/client"
)

// revisionsOf reads a whole history, in small pages.
func revisionsOf(t *testing.T, c *gmsapi.Client, subject string) (revisions []gmsapi.Revision) {
	t.Helper()
	for before := int64(0); ; {
		page, err := c.History(t.Context(), subject, before, 2)
		must(t, err)
		revisions, before = append(revisions, page.Revisions...), page.Next
		if before == 0 {
			return revisions
		}
	}
}

func TestAPIShowsAndUndoesEachChange(t *testing.T) {
	withDescribedServer(t, func(t *testing.T, s *described) {
		ctx, c := t.Context(), s.api(owner)
		created := createWith(t, c, fire, userA, userB)
		original := s.as(owner).get(byID(fire)).is(t, 200).body
		_, err := c.RemoveMember(ctx, fire, userB)
		must(t, err)
		must(t, c.DeleteGroup(ctx, fire))

		revisions := revisionsOf(t, c, fire)
		if len(revisions) != 3 || revisions[0].ETag != "" || revisions[2].ETag != created.ETag || revisions[1].By != owner {
			t.Fatalf("the history is %+v", revisions)
		}
		removal, creation := revisions[1].Revision, revisions[2].Revision
		for _, want := range []struct {
			from, to       int64
			added, removed []string
		}{
			{0, creation, []string{userA, userB}, nil},
			{0, removal, nil, []string{userB}},
			{0, 0, nil, []string{userA}},
			{creation, 0, nil, []string{userA, userB}},
			{removal, creation, []string{userB}, nil},
		} {
			diff, err := c.Diff(ctx, fire, want.from, want.to)
			must(t, err)
			sameList(t, "added in\n"+diff.Text, diff.Added, want.added...)
			sameList(t, "removed in\n"+diff.Text, diff.Removed, want.removed...)
		}
		_, err = c.Diff(ctx, fire, 999, 0)
		refusedWith(t, err, gmsapi.ErrNotFound)
		if doc, err := c.Revision(ctx, fire, creation); err != nil || doc.Body != original || doc.MediaType != groupType {
			t.Errorf("the first revision is %+v, %v", doc, err)
		}

		written, err := c.Restore(ctx, fire, creation)
		must(t, err)
		s.as(owner).get(byID(fire)).equals(t, original).hasETag(t, written.ETag)
		_, err = c.Restore(ctx, fire, removal, gmsapi.IfMatch(created.ETag))
		refusedWith(t, err, gmsapi.ErrPreconditionFailed)
	})
}

func TestAPIHasTheHistoryOfAnyDocument(t *testing.T) {
	withDescribedServer(t, func(t *testing.T, s *described) {
		ctx, c, address := t.Context(), s.api(owner), gmsapi.UserAddress(gmsapi.ListsAUID, owner, "day shift+50%")
		for _, user := range []string{userA, userB} {
			_, err := c.Put(ctx, address, gmsapi.Document{Body: resourceLists(entries(user))})
			must(t, err)
		}
		if diff, err := c.Diff(ctx, address, 0, 0); err != nil || !strings.Contains(diff.Text, userA) || !strings.Contains(diff.Text, userB) {
			t.Errorf("the diff is %+v, %v", diff, err)
		}
		first := revisionsOf(t, c, address)[1].Revision
		_, err := s.api(stranger).Revision(ctx, address, first)
		refusedWith(t, err, gmsapi.ErrForbidden)
		_, err = c.Restore(ctx, address, first)
		must(t, err)
		if doc, err := c.Get(ctx, address); err != nil || doc.Body != resourceLists(entries(userA)) {
			t.Errorf("restored %+v, %v", doc, err)
		}
	})
}

func TestOwnersOfAReusedIDSeeOnlyTheirOwnRevisions(t *testing.T) {
	withDescribedServer(t, func(t *testing.T, s *described) {
		ctx, former, present := t.Context(), s.api(owner), s.api(userC)
		createWith(t, former, fire, userA)
		must(t, former.DeleteGroup(ctx, fire))
		createWith(t, present, fire, userB)

		all := revisionsOf(t, s.api(admin, "admin"), fire)
		if len(all) != 3 {
			t.Fatalf("an administrator sees %+v", all)
		}
		for i := range all {
			all[i].Change = 0 // which only an administrator gets
		}
		sameList(t, "the former owner's", revisionsOf(t, former, fire), all[1:]...)
		sameList(t, "the present owner's", revisionsOf(t, present, fire), all[0])
		_, err := s.api(userB).History(ctx, fire, 0, 0)
		refusedWith(t, err, gmsapi.ErrForbidden)

		theirs, ours := all[0].Revision, all[2].Revision
		_, err = former.Diff(ctx, fire, ours, theirs)
		refusedWith(t, err, gmsapi.ErrForbidden)
		_, err = former.Restore(ctx, fire, ours)
		refusedWith(t, err, gmsapi.ErrForbidden)
		_, err = present.Revision(ctx, fire, ours)
		refusedWith(t, err, gmsapi.ErrNotFound)
		if diff, err := former.Diff(ctx, fire, 0, 0); err != nil || diff.To != all[1].Revision || strings.Contains(diff.Text, userB) {
			t.Errorf("the former owner's last change is %+v, %v", diff, err)
		}
	})
}

func TestAPIImportsItsExportAndListsEachFault(t *testing.T) {
	withDescribedServer(t, func(t *testing.T, s *described) {
		ctx, c := t.Context(), s.api(admin, "admin")
		if empty, err := c.Export(ctx); err != nil || len(empty.Documents) != 0 {
			t.Errorf("a new server exports %+v, %v", empty, err)
		}
		rows := []gmsapi.Row{{Group: fire, Member: userA}, {Group: police, Member: userB}}
		_, err := c.Import(ctx, gmsapi.Import{Rows: append(rows, gmsapi.Row{Group: fire, Member: "ann"}, gmsapi.Row{Group: police, Member: "Bob Lee"})})
		if refused := refusedWith(t, err, gmsapi.ErrConflict); len(refused.Problems) != 2 {
			t.Errorf("two bad rows gave %+v", refused)
		}
		if report, err := c.Import(ctx, gmsapi.Import{Rows: rows}); err != nil || len(report.Changes) != 2 || !report.Changes[0].Created {
			t.Errorf("the import did %+v, %v", report, err)
		}
		snapshot := s.send(s.asAdmin(), "GET", "/export", "").is(t, 200).body
		s.send(s.asAdmin(), "POST", "/import", snapshot).is(t, 200).contains(t, `"changes":[]`, `"unchanged":2`)
	})
}
