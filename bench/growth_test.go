package bench

import (
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/demo"
)

// growth is some work whose size is n. It is prepared under a name of its own, and then measured.
type growth struct {
	name    string
	usual   int
	prepare func(name string, n int) (measured func())
}

// BenchmarkGrowth does each kind of work at its usual size and at ten times that. In proportion, a ratio is 10 or less.
func BenchmarkGrowth(b *testing.B) {
	// Above the scatter of two shared cores, and far below the 100 of a quadratic cost.
	const tolerated = 20
	// All of the documents must fit the cache, or the larger ones alone would be read from the database.
	gms := startGMS(b, durableDatabase(b), "--cache-bytes", "4000000000")
	gms = gms.as(gms.tokenOf(b, demo.Owner, auth.Admin))
	fmt.Print("\n| Work | Usual n | Time at n | Time, 10n to n | Memory allocated, 10n to n | |\n|---|---|---|---|---|---|\n")
	for i, g := range growths(b, gms) {
		if !strings.Contains(g.name, *rowsRun) {
			continue
		}
		var took, allocated [2][]float64
		for round := range *rounds {
			for size, n := range []int{g.usual, 10 * g.usual} {
				measured := g.prepare(fmt.Sprintf("g%d-%d-%d", i, round, n), n)
				before, start := gms.allocated(b), time.Now()
				measured()
				took[size] = append(took[size], time.Since(start).Seconds()*1000)
				allocated[size] = append(allocated[size], gms.allocated(b)-before)
			}
		}
		inTime, inMemory := median(took[1])/median(took[0]), median(allocated[1])/median(allocated[0])
		fmt.Printf("| %s | %d | %.1f ms | %.1f | %.1f | %s |\n", g.name, g.usual, median(took[0]), inTime, inMemory, verdict(b, max(inTime, inMemory) <= tolerated))
	}
}

func (s *server) allocated(b *testing.B) float64 {
	return numberIn(s.do(b, http.MethodGet, "/metrics", "", ""), `\ngo_memstats_alloc_bytes_total (\S+)`)
}

func joined(n int, separator string, item func(i string) string) string {
	items := make([]string, n)
	for i := range items {
		items[i] = item(strconv.Itoa(i))
	}
	return strings.Join(items, separator)
}

func growths(b *testing.B, gms *server) []growth {
	const listsType, jsonType = "application/resource-lists+xml", "application/json"
	id := func(name string) string { return "sip:" + name + "@mcx.example.org" }
	api := func(name string) string { return "/api/v1/groups/" + id(name) }
	request := func(method, path, mediaType, body string) func() {
		return func() { gms.do(b, method, path, mediaType, body) }
	}
	get := func(path string) func() { return request(http.MethodGet, path, "", "") }
	put := func(name, text string) func() { return request(http.MethodPut, gms.tree+id(name), groupType, text) }
	withRules := func(name string, n int) string {
		return strings.Replace(groupText(name, 0, n), "</cp:ruleset>", joined(n, "", func(i string) string {
			return `<cp:rule id="r` + i + `"><cp:conditions><cp:identity><cp:one id="` + memberID(i) +
				`"/></cp:identity></cp:conditions><cp:actions><join-handling>true</join-handling></cp:actions></cp:rule>`
		})+"</cp:ruleset>", 1)
	}
	// stored measures a request about a group that is there already.
	stored := func(text func(name string, n int) string, measured func(name string, n int) func()) func(string, int) func() {
		return func(name string, n int) func() {
			put(name, text(name, n))()
			return measured(name, n)
		}
	}
	members := func(name string, n int) string { return groupText(name, 0, n) }
	listsAt := func(name string) string { return "resource-lists/users/" + demo.Owner + "/" + name }
	chained := func(name string, n int) string {
		anchor := func(i string) string {
			position, _ := strconv.Atoi(i)
			return fmt.Sprintf(`<external anchor="%s/~~/resource-lists/list[%d]"/>`, listsAt(name), position+2)
		}
		lists := joined(n, "", func(i string) string { return "<list>" + anchor(i) + `<entry uri="` + memberID(i) + `"/></list>` })
		gms.do(b, http.MethodPut, "/xcap-root/"+listsAt(name), listsType, `<resource-lists xmlns="urn:ietf:params:xml:ns:resource-lists">`+lists+"</resource-lists>")
		return strings.Replace(groupText(name, 0, 0), "<list>", "<list>"+anchor("0"), 1)
	}
	jsonMembers := func(n int) string {
		return joined(n, ",", func(i string) string { return `{"id":"` + memberID(i) + `"}` })
	}

	return []growth{
		{"PUT of n members", 1000, func(name string, n int) func() { return put(name, members(name, n)) }},
		{"PUT of n members and n rules", 1000, func(name string, n int) func() { return put(name, withRules(name, n)) }},
		{"PUT of n extensions, nested and full of attributes", 100, func(name string, n int) func() {
			attributes := joined(40, " ", func(i string) string { return "a" + i + `=""` })
			extension := `<e xmlns="urn:example:extension" ` + attributes + ">" + strings.Repeat("<e>", 50) + strings.Repeat("</e>", 51)
			return put(name, strings.Replace(members(name, 1), "</list-service>", strings.Repeat(extension, n)+"</list-service>", 1))
		}},
		{"an element PUT among n members", 1000, stored(members, func(name string, _ int) func() {
			return request(http.MethodPut, gms.tree+id(name)+entryPath("new"), elementType, entry("new", "responder"))
		})},
		{"JSON of n members and n rules", 1000, stored(withRules, func(name string, _ int) func() { return get(api(name)) })},
		{"creating n members as JSON", 1000, func(name string, n int) func() {
			return request(http.MethodPost, "/api/v1/groups", jsonType, `{"id":"`+id(name)+`","members":[`+jsonMembers(n)+"]}")
		}},
		{"a decision among n rules", 1000, stored(withRules, func(name string, _ int) func() { return get(api(name) + "/permissions/" + memberID("7")) })},
		{"a decision through n nested lists", 1000, stored(chained, func(name string, _ int) func() { return get(api(name) + "/permissions/" + memberID("7")) })},
		{"the management object of n members", 1000, stored(members, func(name string, _ int) func() {
			return get("/api/v1/mo/org.openmobilealliance.groups/global/byGroupID/" + id(name) + "?user=" + memberID("7"))
		})},
		{"the difference when all n members change", 1000, stored(members, func(name string, n int) func() {
			put(name, groupText(name, n, n))()
			return get(api(name) + "/diff")
		})},
		{"importing n rows", 1000, func(name string, n int) func() {
			rows := joined(n, ",", func(i string) string { return `{"group":"` + id(name+"-"+i[:1]) + `","member":"` + memberID(i) + `"}` })
			return request(http.MethodPost, "/api/v1/import", jsonType, `{"rows":[`+rows+"]}")
		}},
	}
}
