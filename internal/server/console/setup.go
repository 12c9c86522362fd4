package console

import (
	"net/http"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/xcap"
)

type setUpPage struct {
	client.Init
	Problem formProblem
}

type setUpReport struct {
	client.InitReport
	CreatedTitles, KeptTitles []string
}

func (c *Console) offerSetUp(w http.ResponseWriter, r request) error {
	if err := r.requireAdmin(); err != nil {
		return err
	}
	if r.domain != "" {
		return redirect(w, r, sitePath, "This server is set up already.")
	}
	return render(c, w, r, http.StatusOK, "setup", "Set up this server", setUpPage{Init: client.Init{Domain: c.Groups.Policy.Domain}})
}

// setUp is gms init.
func (c *Console) setUp(w http.ResponseWriter, r request) error {
	if err := r.requireAdmin(); err != nil {
		return err
	}
	typed := r.typed()
	in := client.Init{Domain: typed.get("domain"), CallServer: typed.get("callServer"), IdentityURL: typed.get("identityUrl"), KMSURL: typed.get("kmsUrl")}
	report, err := c.Users.Init(r.Context(), r.who, xcap.BaseURL(c.PublicURL, r.Request), in)
	if err != nil {
		problem := c.problemOf(w, r, err)
		return render(c, w, r, problem.status(), "setup", "Set up this server", setUpPage{in, problem})
	}
	return render(c, w, r, http.StatusOK, "setupreport", "The server is set up", setUpReport{report, documentTitles(report.Created), documentTitles(report.Kept)})
}
