package bench

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	_ "github.com/jackc/pgx/v5/stdlib"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/demo"
)

// BenchmarkGrowthOfTheLog reads filtered pages of a log of 100,000 changes, and of one of a million.
func BenchmarkGrowthOfTheLog(b *testing.B) {
	const tolerated, page = 2, 50
	sizes := []int{100_000, 1_000_000}
	var servers []*server
	for _, n := range sizes {
		gms := startGMS(b, durableDatabase(b))
		fillLog(b, gms.database, n)
		servers = append(servers, gms.as(gms.tokenOf(b, demo.Owner, auth.Admin)))
	}
	fmt.Print("\n| A page of 50 | 100,000 changes | A million | Ratio | |\n|---|---|---|---|---|\n")
	for _, filter := range []string{"since=24h", "by=sip:a%d@x", "user=sip:u%d@x", "group=sip:g%d@x", "user=sip:u%[1]d@x&group=sip:g%[1]d@x", "by=sip:a%d@x&before=60000"} {
		var took [2][]float64
		for i := range 100 * *rounds {
			query := filter
			if strings.Contains(filter, "%") {
				query = fmt.Sprintf(filter, i%20)
			}
			for size, gms := range servers {
				start := time.Now()
				answer := gms.do(b, http.MethodGet, fmt.Sprintf("/api/v1/changes?limit=%d&%s", page, query), "", "")
				took[size] = append(took[size], time.Since(start).Seconds()*1000)
				if found := strings.Count(answer, `"summary"`); found != page {
					b.Fatalf("%s found %d changes", query, found)
				}
			}
		}
		ratio := median(took[1]) / median(took[0])
		fmt.Printf("| %s | %.2f ms | %.2f ms | %.2f | %s |\n", filter, median(took[0]), median(took[1]), ratio, verdict(b, ratio <= tolerated))
	}
}

// fillLog writes the rows of n requests directly, one a second, by 20 authors to 500 groups and 1,000 users.
func fillLog(b *testing.B, database string, n int) {
	runSQL(b, database, fmt.Sprintf(`
		DELETE FROM changes; DELETE FROM mentions;
		INSERT INTO changes (revision, nonce, path, group_id, kind, author, made, previous_revision, previous_nonce, start, removed, inserted, request, request_rows, summary)
		SELECT i, 'n', 'groups/g' || i %% 500, 'sip:g' || i %% 500 || '@x', 'changed', 'sip:a' || i %% 20 || '@x', %[2]d - (%[1]d - i) * 1000::bigint,
			0, '', 0, '', repeat('e', 120)::bytea, i, 1, 'Ann Lee added to Fire Main' FROM generate_series(1, %[1]d) i;
		INSERT INTO mentions SELECT 'sip:u' || i %% 1000 || '@x', i FROM generate_series(1, %[1]d) i;
		UPDATE head SET revision = %[1]d, nonce = 'n';
		ANALYZE`, n, time.Now().UnixMilli()))
}
