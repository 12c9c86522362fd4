//go:build linux

package e2e

import (
	"encoding/hex"
	"math/rand/v2"
	"testing"

	"github.com/mcx-gms/gms/internal/testenv"
)

func TestAFullDiskRefusesWritesServesReadsAndRecovers(t *testing.T) {
	t.Parallel()
	t.Run("sqlite", func(t *testing.T) {
		t.Parallel()
		disk, d := testenv.SmallDisk(t, 16<<20), onSQLite(t)
		d.dir = disk.Dir
		outlivesAFullDisk(t, d, disk)
	})
	t.Run("postgres", func(t *testing.T) {
		t.Parallel()
		disk := testenv.SmallDisk(t, 32<<20)
		outlivesAFullDisk(t, deploy(t, testenv.PrivateCluster(t).DatabaseOn(t, disk)), disk)
	})
}

func outlivesAFullDisk(t *testing.T, d *deployment, disk *testenv.Disk) {
	random := rand.NewChaCha8([32]byte{})
	incompressible := func(bytes int) string {
		noise := make([]byte, bytes/2)
		_, _ = random.Read(noise) // it never fails
		return hex.EncodeToString(noise)
	}
	s := d.start(t)
	address, cold := s.create(t, group{id: fire}), make([]group, 8)
	for i := range cold {
		cold[i] = group{id: numbered(i), list: entries(userA)}
		s.create(t, cold[i])
	}
	s.kill(t)
	s = d.start(t)
	c := s.as(owner)
	c.get(address).is(t, 200)
	free := disk.Fill(t)

	// The files may have room inside them for some more.
	var acknowledged []string
	refused := c.get(address)
	for refused.status/100 == 2 && len(acknowledged) < 1000 {
		user := numbered(len(acknowledged))
		refused = c.put(address+entryOf(user), `<entry uri="`+user+`"><rl:display-name>`+incompressible(1000)+"</rl:display-name></entry>")
		if refused.status == 201 {
			acknowledged = append(acknowledged, user)
		}
	}
	// So large that it fails in a statement, where the last one may have failed in its commit.
	large := group{id: police, settings: "<x:note>" + incompressible(3<<19) + "</x:note>"}
	for _, a := range []answer{refused, c.put(inTree(owner, police), large.String())} {
		a.is(t, 503).hasHeader(t, "Retry-After", "").contains(t, "disk is full", "nothing was changed").lacks(t, disk.Dir, "SQLSTATE", "pg_tblspc")
	}

	holdsWhatWasAcknowledged := func() {
		t.Helper()
		c := s.as(owner)
		c.get(address).hasMembers(t, acknowledged...)
		c.get(byID(police)).is(t, 404)
		// At once, so that the server must open connections.
		for i, a := range together(len(cold), func(i int) answer { return c.get(byID(cold[i].id)) }) {
			a.equals(t, cold[i].String())
		}
		s.asAdmin().get("/api/v1/export").is(t, 200)
		s.anonymous().get("/readyz").is(t, 200)
	}
	holdsWhatWasAcknowledged()
	s.kill(t)
	s = d.startSIP(t) // which cannot register yet
	holdsWhatWasAcknowledged()

	s.as(owner).put(inTree(owner, police), large.String()).is(t, 503)
	free()
	s.create(t, large)
	s.kill(t)
	c = d.start(t).as(owner)
	c.get(address).hasMembers(t, acknowledged...)
	c.get(byID(police)).equals(t, large.String())
}
