package gmstest_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/api/gmstest"
)

func TestResetUndoesInitUsersTemplatesAndSuspensions(t *testing.T) {
	t.Parallel()
	const ann, bob = "sip:ann@example.org", "sip:bob@example.org"
	roster := filepath.Join(t.TempDir(), "crew.csv")
	must(t, os.WriteFile(roster, []byte("group,member,name,template\nFire,ann,Ann Lee,dispatcher\n"), 0o600))
	ctx, withInit := t.Context(), run(t, gmstest.WithRoster(roster), gmstest.WithInit("example.org"), gmstest.WithKMS())
	user, err := as(t, withInit, ann).User(ctx, ann)
	if err != nil || user.Template != "dispatcher" || !slices.Equal(user.Groups, []string{fire}) {
		t.Fatalf("the roster gave %+v, %v", user, err)
	}

	chief := as(t, withInit, "sip:chief@example.org", gmstest.RoleAdmin)
	before, err := chief.RotateKey(ctx, fire)
	if err != nil || len(before.Keys) != 1 {
		t.Fatalf("with a KMS, the group's keys are %+v, %v", before, err)
	}

	for name, gms := range map[string]*gmstest.Container{"with init": withInit, "empty": run(t)} {
		admin := as(t, gms, "sip:chief@example.org", gmstest.RoleAdmin)
		loaded := documents(t, admin)
		_, err := admin.Init(ctx, client.Init{Domain: "example.org"})
		must(t, err)
		_, _, err = admin.PutTemplate(ctx, "officer", []string{"regroup"})
		must(t, err)
		for _, id := range []string{ann, bob, gmstest.Admin} {
			_, _, err = admin.PutUser(ctx, id, client.UserChange{Template: new("officer")})
			must(t, err)
			_, _, err = admin.SuspendUser(ctx, id, "lost")
			must(t, err)
		}
		must(t, admin.DeleteTemplate(ctx, "dispatcher"))
		_, err = admin.RemoveUser(ctx, bob)
		must(t, err)

		for range 2 {
			must(t, gms.Reset(ctx))
			got := slices.DeleteFunc(documents(t, admin), func(d client.DocumentText) bool { return strings.Contains(d.Path, ".suspension/") })
			if !slices.Equal(got, loaded) {
				t.Fatalf("%s: after Reset the documents are %v", name, got)
			}
		}
		for _, id := range []string{ann, bob, gmstest.Admin} {
			if _, err := as(t, gms, id).Groups(ctx, client.GroupQuery{}); err != nil {
				t.Errorf("%s: after Reset a new token of %s gives %v", name, id, err)
			}
		}
	}

	// Ann was suspended meanwhile.
	if after, err := chief.Keys(ctx, fire); err != nil || after.Problem != "" || len(after.Keys) != 2 || after.Keys[1].ID != before.Keys[0].ID {
		t.Errorf("after Reset the group's keys are %+v, %v", after, err)
	}
}
