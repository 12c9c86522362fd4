package bench

import (
	"encoding/json"
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/demo"
)

// BenchmarkGrowthOfDevices finds a radio's document among 100 that name devices, and among 10,000.
func BenchmarkGrowthOfDevices(b *testing.B) {
	const few, many, tolerated = 100, 10_000, 2
	var servers []*server
	for _, n := range []int{few, many} {
		gms := startGMS(b, durableDatabase(b))
		gms = gms.as(gms.tokenOf(b, demo.Owner, auth.Admin))
		storeDeviceDocuments(b, gms, n)
		servers = append(servers, gms)
	}
	fmt.Print("\n| A radio that is named by | Among 100 documents | Among 10,000 | Ratio | |\n|---|---|---|---|---|\n")
	for parity, kind := range []string{"its instance ID", "an IMEI range"} {
		var took [2][]float64
		for i := range 1000 * *rounds {
			document := (2*i + parity) % few
			for size, gms := range servers {
				start := time.Now()
				answer := gms.do(b, http.MethodGet, "/xcap-root/org.3gpp.mcptt.ue-config/users/"+demo.Owner+"/"+imeiOf(document), "", "")
				took[size] = append(took[size], time.Since(start).Seconds()*1000)
				if !strings.Contains(answer, fmt.Sprintf("<name>%d</name>", document)) {
					b.Fatalf("the radio of document %d got %s", document, answer)
				}
			}
		}
		ratio := median(took[1]) / median(took[0])
		fmt.Printf("| %s | %.2f ms | %.2f ms | %.2f | %s |\n", kind, median(took[0]), median(took[1]), ratio, verdict(b, ratio <= tolerated))
	}
}

const serialsOfADocument = 100

func imeiOf(document int) string {
	return fmt.Sprintf("urn:gsma:imei:35000001-%06d-0", document*serialsOfADocument+50)
}

// storeDeviceDocuments names one radio in each even document, and a range in each odd one. All share one type allocation code.
func storeDeviceDocuments(b *testing.B, gms *server, n int) {
	var in client.Import
	for i := range n {
		devices := "<Instance-ID-URN>" + imeiOf(i) + "</Instance-ID-URN>"
		if i%2 == 1 {
			devices = fmt.Sprintf("<IMEI-range><TAC>35000001</TAC><SNR-range><Low-SNR>%06d</Low-SNR><High-SNR>%06d</High-SNR></SNR-range></IMEI-range>",
				i*serialsOfADocument, (i+1)*serialsOfADocument-1)
		}
		in.Documents = append(in.Documents, client.DocumentText{Source: fmt.Sprint(i, ".xml"), Body: fmt.Sprintf(deviceDocument, i, devices)})
	}
	body, err := json.Marshal(in)
	must(b, err)
	gms.do(b, http.MethodPost, "/api/v1/import", "application/json", string(body))
}

const deviceDocument = `<mcptt-UE-configuration xmlns="urn:3gpp:mcptt:mcpttUEConfig:1.0" domain="mcx.example.org">
<name>%d</name><mcptt-UE-id>%s</mcptt-UE-id><common><private-call><Max-Simul-Call-N10>1</Max-Simul-Call-N10></private-call>
<MCPTT-Group-Call><Max-Simul-Call-N4>1</Max-Simul-Call-N4><Max-Simul-Trans-N5>1</Max-Simul-Trans-N5><Prioritized-MCPTT-Group><MCPTT-Group-Priority>
<MCPTT-Group-ID>sip:g@mcx.example.org</MCPTT-Group-ID><group-priority-hierarchy>1</group-priority-hierarchy></MCPTT-Group-Priority></Prioritized-MCPTT-Group></MCPTT-Group-Call></common>
<on-network><IPv6Preferred>false</IPv6Preferred><Relay-Service>false</Relay-Service></on-network></mcptt-UE-configuration>`
