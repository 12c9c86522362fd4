package activity_test

import (
	"context"
	"database/sql"
	"errors"
	"path/filepath"
	"testing"
	"time"

	_ "modernc.org/sqlite"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/testenv/fixture"
)

// incident makes a day's changes. It returns the time between the roster and the incident.
func (s *site) incident() (noon time.Time) {
	s.group("Fire")
	s.group("Police", "bob")
	s.importRows("a", "cy", "b", "cy", "c", "cy", "d", "di")
	s.pass(4 * time.Hour)
	noon = s.now()
	s.put("fire", "ann", client.MemberDetails{Name: new("Ann Lee"), Until: client.EndAt(start.Add(12 * time.Hour))})
	s.regroup(client.End{})
	s.delete("flood")
	s.change(func(ctx context.Context, who auth.Identity) error {
		_, err := s.Users.Move(ctx, who, fixture.ID("bob"), client.Move{From: fixture.ID("police"), To: fixture.ID("fire")})
		return err
	})
	s.delete("police")
	s.pass(12 * time.Hour)
	s.expire()
	return noon
}

const (
	annJoined = "Ann Lee added to Fire until 2030-01-31 20:00 UTC"
	annLeft   = "Ann Lee removed from Fire, as the access had ended"
	formed    = "Flood formed from Fire and Police"
	tornDown  = "Flood torn down, which frees Fire and Police"
	moved     = "bob added to Fire; bob removed from Police"
)

func TestTheLogHasOneChangeForEachRequest(t *testing.T) {
	s := newSite(t)
	noon := s.incident()
	s.logs(client.ChangeQuery{Since: noon}, annLeft, "Police deleted", moved, tornDown, formed, annJoined)
	s.logs(client.ChangeQuery{By: "gms"}, annLeft)
	s.logs(client.ChangeQuery{User: "SIP:ann@EXAMPLE.org"}, annLeft, annJoined)
	s.logs(client.ChangeQuery{User: fixture.ID("ann"), By: fixture.ID("admin")}, annJoined)
	s.logs(client.ChangeQuery{Group: fixture.ID("police")}, "Police deleted", moved, tornDown, formed, "Police created with bob")
	s.logs(client.ChangeQuery{User: fixture.ID("di")}, "Import: d created with di; a created with cy; and 2 more documents")
	s.logs(client.ChangeQuery{User: fixture.ID("di"), Group: fixture.ID("a")})
}

func TestRowsWithoutADescriptionGetOneAndCanBeUndone(t *testing.T) {
	s := newSite(t)
	s.incident()
	db, err := sql.Open("sqlite", filepath.Join(s.dir, "gms.db"))
	fixture.Check(t, err)
	_, err = db.ExecContext(t.Context(), "UPDATE changes SET request = 0, request_rows = 0, title = x'', summary = x'', outline = x'', self_contained = 0; DELETE FROM mentions")
	fixture.Check(t, errors.Join(err, db.Close()))

	s.logs(client.ChangeQuery{User: fixture.ID("ann")}, annLeft, annJoined)
	s.logs(client.ChangeQuery{User: fixture.ID("bob")}, moved, "Police created with bob")
	const imported = 3
	s.undo(imported)
	s.lacks("a")
	s.lacks("d")
}

func TestTheLogNamesAUserFromItsOtherGroups(t *testing.T) {
	s := newSite(t)
	s.group("Fire")
	s.group("Police")
	s.put("police", "ann", client.MemberDetails{Name: new("Ann Lee")})
	s.add("fire", "ann")
	s.logs(client.ChangeQuery{Group: fixture.ID("fire")}, "Ann Lee added to Fire", "Fire created")
}
