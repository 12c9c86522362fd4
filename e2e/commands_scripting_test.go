package e2e

import "testing"

func TestWithJSONErrorsAreProblems(t *testing.T) {
	s := serverWithFireCrew(t)
	s.typed("group show --json "+police).exitsSaying(t, 1, `{"title":"Not Found","status":404,"detail":"`)
	for _, mistake := range []string{"group list --wrong --json", "--json group list", "wrong --json"} {
		s.typed(mistake).exitsSaying(t, 2, `{"title":"Bad usage","detail":"`)
	}
}

func TestBashCompletesCommandsAndFlags(t *testing.T) {
	t.Parallel()
	const script = `eval "$("$0" completion bash)"
try() { COMP_WORDS=(gms "$@"); COMP_CWORD=$#; _gms; echo "[${COMPREPLY[*]}]"; }
try gr; try group re; try member add --pri; try import crew; try und; try log --si`
	finish(command(t.Context(), t.TempDir(), "bash", "-c", script, binary)).exitsSaying(t, 0, "[group]\n[regroup]\n[--priority]\n[]\n[undo]\n[--since]\n")
}
