package activity_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/testenv/fixture"
	"github.com/mcx-gms/gms/internal/xcap"
)

func TestUndoKeepsLaterChanges(t *testing.T) {
	s := newSite(t)
	s.group("Fire", "ann", "bob", "gus")
	bobLeft := s.remove("fire", "bob")
	s.remove("fire", "gus")
	s.add("fire", "eve")

	preview, _, err := s.Activity.Undo(t.Context(), fixture.Admin(), bobLeft, true)
	if err != nil || preview.ID != 0 || !strings.Contains(preview.Summary, "bob@example.org added to Fire") {
		t.Errorf("a dry run gives %+v, %v", preview, err)
	}
	s.hasMembers("fire", "ann", "eve")

	undone, _ := s.undo(bobLeft)
	s.hasMembers("fire", "ann", "bob", "eve")
	s.cannotUndo(bobLeft, "already undone")
	s.undo(undone)
	s.hasMembers("fire", "ann", "eve")
	s.undo(bobLeft)
	s.hasMembers("fire", "ann", "bob", "eve")
}

func TestUndoLetsNobodyInWhoWasRemovedAgain(t *testing.T) {
	s := newSite(t)
	s.group("Fire", "bob")
	first, returned, second := s.remove("fire", "bob"), s.add("fire", "bob"), s.remove("fire", "bob")
	s.cannotUndo(first, fmt.Sprint("change ", second), "sip:bob@example.org in Fire")
	for _, id := range []int64{second, returned, first} {
		s.undo(id)
	}
	s.hasMembers("fire", "bob")
}

func TestUndoingAnImportRemovesItsGroupsOrNothing(t *testing.T) {
	s := newSite(t)
	s.group("Fire", "ann")
	imported := s.importRows("fire", "bob", "police", "cy", "ambulance", "di")
	s.add("fire", "eve")
	later := s.add("police", "eve")
	s.cannotUndo(imported, fmt.Sprint("change ", later))
	s.undo(later)
	s.regroup(client.End{})
	s.cannotUndo(imported, "tear the temporary group down first")
	s.delete("flood")

	undone, _ := s.undo(imported)
	s.hasMembers("fire", "ann", "eve")
	s.lacks("police")
	s.lacks("ambulance")
	s.undo(undone)
	s.hasMembers("police", "cy")

	if _, _, err := s.Activity.Undo(t.Context(), fixture.Admin(), imported+1, false); !errors.Is(err, refusal.NotFound) {
		t.Errorf("undoing a part of a change gives %v", err)
	}
}

func TestARegroupAndItsTearDownCanBeUndone(t *testing.T) {
	s := newSite(t)
	s.group("Fire", "ann")
	s.group("Police", "bob")
	formed := s.regroup(client.End{})
	s.add("fire", "eve")
	s.undo(s.delete("flood"))
	s.hasMembers("flood", "ann", "eve", "bob")
	s.undo(formed)
	s.lacks("flood")
	s.hasMembers("fire", "ann", "eve")
	s.regroup(client.End{}) // which needs both constituents free
}

func TestUndoBringsBackNothingThatHasEnded(t *testing.T) {
	s := newSite(t)
	s.group("Fire", "ann")
	s.group("Police")
	soon := client.EndAt(start.Add(time.Hour))
	s.put("fire", "bob", client.MemberDetails{Until: soon})
	s.regroup(soon)
	changes := []int64{s.delete("flood"), s.remove("fire", "bob")}
	s.pass(time.Hour)
	for _, id := range changes {
		if made, warnings := s.undo(id); made != 0 || !strings.Contains(warnings, "left out") {
			t.Errorf("undoing %d made the change %d, and warned %q", id, made, warnings)
		}
	}
	s.lacks("flood")
	s.hasMembers("fire", "ann")
}

func TestUndoLiftsNoSuspension(t *testing.T) {
	s := newSite(t)
	s.group("Fire", "ann")
	suspended := s.change(func(ctx context.Context, who auth.Identity) error {
		_, err := s.Users.Suspend(ctx, who, fixture.ID("ann"), "radio stolen")
		return err
	})
	s.cannotUndo(suspended, "gms user resume")
	s.logs(client.ChangeQuery{User: fixture.ID("ann")}, "ann suspended: radio stolen", "Fire created with ann")

	_, err := s.Users.Resume(t.Context(), fixture.Admin(), fixture.ID("ann"))
	fixture.Check(t, err)
	s.cannotUndo(suspended, "gms user resume")
}

func TestAnExpiryStandsInTheWayOfNoUndo(t *testing.T) {
	s := newSite(t)
	s.group("Fire", "ann")
	s.group("Police", "cy")
	soon := client.MemberDetails{Until: client.EndAt(start.Add(time.Hour))}
	mistake, guest, patch := s.put("fire", "ann", soon), s.put("fire", "bob", soon), s.regroup(soon.Until)
	s.put("police", "cy", soon)
	joined := s.add("police", "di")
	s.pass(time.Hour)
	s.expire()
	s.hasMembers("fire")

	for _, id := range []int64{guest, patch} {
		if made, _ := s.undo(id); made != 0 {
			t.Errorf("undoing %d, of which nothing is left, made the change %d", id, made)
		}
	}
	s.undo(mistake)
	s.hasMembers("fire", "ann")
	s.undo(joined)
	s.hasMembers("police")
}

func TestUndoLetsNoRemovedUserBackIn(t *testing.T) {
	s := newSite(t)
	s.group("Fire", "lou")
	s.group("Police", "lou")
	left := s.remove("fire", "lou")
	removed := s.change(func(ctx context.Context, who auth.Identity) error {
		_, err := s.Users.Remove(ctx, who, fixture.ID("lou"), xcap.Preconditions{})
		return err
	})
	s.cannotUndo(left, "removed the user sip:lou@")
	s.undo(removed)
	s.undo(left)
	s.hasMembers("fire", "lou")
}

func TestUndoDeletesNoListThatAGroupHasComeToUse(t *testing.T) {
	s := newSite(t)
	s.PutLists(t, `<list name="crew"><entry uri="sip:ann@example.org"/></list>`)
	s.PutGroupOfList(t, "fire", "crew")
	const listsCreated = 1
	s.cannotUndo(listsCreated, "sip:fire@example.org now takes members")
}
