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
}
