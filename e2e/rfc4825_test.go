package e2e

import (
	"strings"
	"testing"
)

// The requirements of RFC 4825 that rest on the usages, and so are beyond the tests of internal/xcap.
func TestRFC4825(t *testing.T) {
	t.Parallel()
	s := onSQLite(t).start(t)
	c := s.as(owner)
	t.Run("8 an unknown usage is 404", func(t *testing.T) {
		c.get("/xcap-root/org.example.none/global/index").is(t, 404)
	})
	t.Run("8.2.1 a missing directory is no parent", func(t *testing.T) {
		home := listsRoot + "/users/" + owner + "/"
		if got := c.put(home+"folder/index", resourceLists("")).conflicts(t, "no-parent").Ancestor; got != s.url+home {
			t.Errorf("the ancestor is %s, want the home directory", got)
		}
	})
	t.Run("8.2.7 a replacement has an ETag and no content", func(t *testing.T) {
		c.put(listsOf(owner), resourceLists("")).is(t, 201).hasHeader(t, "ETag", `"`)
		c.put(listsOf(owner), resourceLists(entries(userA))).equals(t, "").hasHeader(t, "ETag", `"`)
	})
	t.Run("11.1 a field is percent-encoded once", func(t *testing.T) {
		field := c.put(listsOf(owner), resourceLists(entries(userA, userA))).conflicts(t, "uniqueness-failure").Exists.Field
		if !strings.HasPrefix(field, "resource-lists/list%5B1%5D/entry") {
			t.Errorf("the field is %s", field)
		}
	})
	t.Run("12.7 no user has capabilities", func(t *testing.T) {
		c.get("/xcap-root/xcap-caps/users/"+owner+"/index").is(t, 404)
	})
}
