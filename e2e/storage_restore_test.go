//go:build linux

package e2e

import (
	"fmt"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/mcx-gms/gms/internal/testenv"
)

// shell runs a command of the backup page.
func (d *deployment) shell(t *testing.T, script string) {
	t.Helper()
	cmd := command(t.Context(), d.dir, "sh", "-ec", script)
	cmd.Env = append(cmd.Env, "GMS_DATABASE_URL="+d.databaseURL, pathWithGMS())
	if out := finish(cmd); out.code != 0 {
		t.Fatalf("%s: %+v", script, out)
	}
}

// restoreStory is a backup, some writes that its restore loses, and more writes than those after it.
type restoreStory struct {
	// fire and police are as the backup has them.
	fire, police answer
	// lost are the ETags of the lost writes, of which the last is fire's, and renamed those of the later ones.
	lost, renamed []string
}

const (
	steadyGroup = "sip:steady@" + domain
	lostGroup   = "sip:lost@" + domain
)

func beforeBackup(t *testing.T, s *server) *restoreStory {
	t.Helper()
	for _, id := range []string{fire, police, steadyGroup} {
		s.createOpen(t, id)
	}
	return &restoreStory{fire: s.as(owner).get(byID(fire)).is(t, 200), police: s.as(owner).get(byID(police)).is(t, 200)}
}

// versionAt is the address of a group as it was at the revision of an ETag.
func versionAt(groupID, etag string) string {
	revision, _, _ := strings.Cut(strings.Trim(etag, `"`), ".")
	return "/api/v1/groups/" + groupID + "/history/" + revision
}

// writeWhatIsLost also has the readers cache it, and the past that leads to it.
func (story *restoreStory) writeWhatIsLost(t *testing.T, writer *server, readers ...*server) {
	t.Helper()
	story.lost = []string{writer.rename(t, steadyGroup, "Lost"), writer.rename(t, steadyGroup, "Lost too"), writer.createOpen(t, lostGroup)}
	writer.as(owner).delete(inTree(owner, police)).is(t, 200)
	story.lost = append(story.lost, writer.as(owner).put(byID(fire)+entryOf(userC), entries(userC)).is(t, 201).etag())
	for _, s := range readers {
		s.as(userC).get(byID(fire)).is(t, 200)
		s.as(owner).get(byID(lostGroup)).is(t, 200)
		s.as(owner).get(byID(police)).is(t, 404)
		s.as(owner).get(versionAt(steadyGroup, story.lost[0])).is(t, 200).contains(t, "Lost")
	}
}

// writePast touches one group only, so that the log gives no reason to read the others again.
func (story *restoreStory) writePast(t *testing.T, s *server) {
	t.Helper()
	for i := range 2 * len(story.lost) {
		etag := s.rename(t, steadyGroup, fmt.Sprint("Later ", i))
		story.renamed = append(story.renamed, etag)
		if slices.Contains(story.lost, etag) {
			t.Errorf("the ETag %s is used again", etag)
		}
	}
	if lost, later := versionAt(steadyGroup, story.lost[0]), versionAt(steadyGroup, story.renamed[0]); lost != later {
		t.Fatalf("%s should have taken the place of %s", later, lost)
	}
}

func (story *restoreStory) isForgottenBy(t *testing.T, s *server) {
	t.Helper()
	c, lostFire := s.as(owner), story.lost[len(story.lost)-1]
	c.with("If-None-Match", lostFire).get(byID(fire)).equals(t, story.fire.body).hasETag(t, story.fire.etag())
	c.get(byID(police)).equals(t, story.police.body).hasETag(t, story.police.etag())
	c.get(byID(lostGroup)).is(t, 404)
	s.as(userC).get(byID(fire)).is(t, 403)
	s.as(userC).get("/api/v1/groups").is(t, 200).lacks(t, fire)
	c.get(versionAt(steadyGroup, story.lost[0])).is(t, 200).contains(t, "Later 0").lacks(t, "Lost")
	c.with("If-Match", lostFire).put(byID(fire)+entryOf(numbered(0)), entries(numbered(0))).is(t, 412)
	c.with("If-Match", story.lost[1]).put(byID(steadyGroup)+entryOf(userC), entries(userC)).is(t, 412)
}

func TestARestoreUnderRunningAndPausedReplicasLeavesNothingStale(t *testing.T) {
	t.Parallel()
	testenv.Tool(t, "pg_restore")
	d := onPostgres(t)
	writer, idle, paused := d.launch(t), d.launch(t), d.launch(t)
	replicas := []*server{writer.serving(t), idle.serving(t), paused.serving(t)}
	story := beforeBackup(t, writer)
	d.shell(t, `pg_dump --format=custom --file=backup.dump "$GMS_DATABASE_URL"`)
	story.writeWhatIsLost(t, writer, replicas...)
	away := writer.as(userA).watch(t, "").position()
	var watchers []stream
	for _, s := range replicas {
		watcher := s.as(userA).watch(t, "")
		watcher.position()
		watchers = append(watchers, watcher)
	}

	paused.signal(t, syscall.SIGSTOP)
	d.shell(t, `pg_restore --clean --if-exists --single-transaction --dbname="$GMS_DATABASE_URL" backup.dump`)
	story.writePast(t, writer)
	paused.signal(t, syscall.SIGCONT)

	for _, s := range slices.Backward(replicas) {
		story.isForgottenBy(t, s)
	}
	for _, watcher := range watchers {
		if e := watcher.next(); e.kind != "reset" {
			t.Fatalf("a watcher heard %+v, want a reset", e)
		}
	}
	if e := idle.as(userA).watch(t, "?after="+away).next(); e.kind != "reset" {
		t.Errorf("a watcher that was away heard %+v, want a reset", e)
	}
	last := paused.rename(t, fire, "After")
	for _, watcher := range watchers {
		for e := watcher.next(); !strings.Contains(e.data, strings.Trim(last, `"`)); e = watcher.next() {
			if !strings.Contains(e.data, steadyGroup) {
				t.Fatalf("after its reset a watcher heard %+v", e)
			}
		}
	}
}

func TestARestoredSQLiteFileLeavesNothingStale(t *testing.T) {
	t.Parallel()
	d := onSQLite(t)
	s := d.start(t)
	story := beforeBackup(t, s)
	d.shell(t, "gms backup backup.db")
	story.writeWhatIsLost(t, s, s)
	position, exact := s.as(userA).watch(t, "").position(), s.as(userA).watch(t, "?ids=exact").position()

	s.kill(t)
	d.shell(t, "rm -f gms-data/gms.db-wal gms-data/gms.db-shm; cp backup.db gms-data/gms.db")
	s = d.start(t)
	if e := s.as(userA).watch(t, "?after="+position).next(); e.kind != "reset" {
		t.Errorf("a watcher that resumes heard %+v, want a reset", e)
	}
	story.writePast(t, s)
	story.isForgottenBy(t, s)
	if e := s.as(userA).with("Last-Event-ID", exact).watch(t, "").next(); e.kind != "reset" {
		t.Errorf("a watcher that resumes where the log has been written past heard %+v, want a reset", e)
	}
}
