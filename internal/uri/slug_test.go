package uri

import "testing"

func TestASlugIsAValidUserPart(t *testing.T) {
	for name, want := range map[string]string{
		"Fire Main": "fire-main", " FD  Tac/2 ": "fd-tac-2", "Löschzug 1": "loschzug-1", "Lo\u0308schzug 1": "loschzug-1",
		"消防 1": "消防-1", "Пожарный": "пожарный", "<&>": "",
	} {
		got := Slug(name)
		if got != want {
			t.Errorf("Slug(%q) = %q, want %q", name, got, want)
		}
		if err := Check("sip:" + got + "@example.org"); got != "" && err != nil {
			t.Errorf("the slug of %q makes no ID: %v", name, err)
		}
	}
}
