package outside

import (
	"os"
	"testing"

	"github.com/testcontainers/testcontainers-go"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/api/gmstest"
)

func TestResetUndoesAChange(t *testing.T) {
	ctx := t.Context()
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	gms, err := gmstest.Run(ctx, os.Getenv("IMAGE"), gmstest.WithDemo())
	testcontainers.CleanupContainer(t, gms)
	must(err)
	user, err := gms.Client(ctx, gmstest.UserA)
	must(err)
	owner, err := gms.Client(ctx, gmstest.Admin)
	must(err)
	fetch := func() string {
		group, err := user.Get(ctx, client.GroupAddress(gmstest.GroupA))
		must(err)
		return group.Body
	}

	before := fetch()
	_, err = owner.PutMember(ctx, gmstest.GroupA, gmstest.UserA, client.MemberDetails{Name: new("Renamed")})
	must(err)
	if fetch() == before {
		t.Fatal("user A does not see the change")
	}
	must(gms.Reset(ctx))
	if after := fetch(); after != before {
		t.Errorf("after Reset the group is %s", after)
	}
}
