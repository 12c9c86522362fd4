package users

import (
	"cmp"
	"context"
	"math"
	"net/url"
	"regexp"
	"strings"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/configdoc"
	"github.com/mcx-gms/gms/internal/configdoc/starter"
	"github.com/mcx-gms/gms/internal/groupdoc"
	"github.com/mcx-gms/gms/internal/groups"
	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/uri"
	"github.com/mcx-gms/gms/internal/users/userdoc"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
	"github.com/mcx-gms/gms/internal/xdm/configuration"
	"github.com/mcx-gms/gms/internal/xml/xmldoc"
)

// Site returns the system's domain, and the addresses in its default initial configuration. Every user may read them.
func (s *Service) Site(ctx context.Context, who auth.Identity) (client.Site, error) {
	r, err := s.beginReading(ctx, who, true)
	if err != nil {
		return client.Site{}, err
	}
	return s.describeSite(r)
}

// AddNeed adds to the site's needs something that the server was started without. Call it before the first request.
func (s *Service) AddNeed(message string) { s.needs = append(s.needs, client.Need{Message: message}) }

func (s *Service) describeSite(r *xdm.Reader) (client.Site, error) {
	domain, domainErr := s.policy.SiteDomain(r)
	initial, err := r.Find(xdm.Key{Path: configuration.DefaultInitial().Path()})
	a := configuration.AddressesOf(initial)
	described := client.Site{Domain: domain, Needs: []client.Need{}, Addresses: client.Addresses{
		ServerURL: a.Server, CallServer: a.CallServer, AuthorizationEndpoint: a.Authorization, TokenEndpoint: a.Token, KMSURL: a.KMS, PLMN: a.PLMN,
	}}
	if initial == nil {
		described.Needs = append(described.Needs, client.Need{Message: "there is no default initial configuration, so a new radio cannot start; run gms init"})
	} else {
		for _, need := range starter.Needs(initial.XML) {
			described.Needs = append(described.Needs, client.Need(need))
		}
	}
	described.ETag = xcap.Quote(digestOf(described))
	described.Needs = append(described.Needs, s.needs...) // which may differ between replicas
	return described, cmp.Or(domainErr, err)
}

// ChangeSite changes the addresses that are given, in the default initial configuration.
func (s *Service) ChangeSite(ctx context.Context, admin auth.Identity, conditions xcap.Preconditions, change client.Addresses) (after client.Site, warnings []string, err error) {
	warnings, err = s.transact(ctx, admin, func(e *edit) error {
		wanted, err := checkAddresses(change)
		if err != nil {
			return err
		}
		before, err := s.describeSite(e.Reader)
		if err := cmp.Or(err, conditions.Check(&xcap.Version{ETag: xcap.Unquote(before.ETag)})); err != nil {
			return err
		}
		initial, err := e.Find(xdm.Key{Path: configuration.DefaultInitial().Path()})
		if initial == nil {
			return cmp.Or(err, error(refusal.Conflict.New("there is no default initial configuration to hold addresses; run gms init first")))
		}
		doc, err := configdoc.WithAddresses(initial.XML, wanted)
		if err := e.write(initial.Ref, doc, err); err != nil {
			return err
		}
		after, err = s.describeSite(e.Reader)
		return err
	})
	return after, warnings, err
}

var plmn = regexp.MustCompile(`^\d{5,6}$`)

func checkAddresses(given client.Addresses) (configdoc.Addresses, error) {
	a := configdoc.Addresses{
		Server: strings.TrimSuffix(strings.TrimRight(given.ServerURL, "/"), xcap.RootPath), CallServer: given.CallServer,
		Authorization: given.AuthorizationEndpoint, Token: given.TokenEndpoint, KMS: given.KMSURL, PLMN: given.PLMN,
	}
	if err := cmp.Or(checkURL("this server's URL", a.Server), checkURL("the authorization endpoint", a.Authorization),
		checkURL("the token endpoint", a.Token), checkURL("the key management server's URL", a.KMS)); err != nil {
		return a, err
	}
	switch {
	case a.CallServer != "" && (uri.Check(a.CallServer) != nil || uri.Domain(uri.Canonical(a.CallServer)) == ""):
		return a, refusal.BadRequest.New("the call server is %.80q; it must be a SIP URI, such as sip:mcptt@example.org", a.CallServer)
	case a.PLMN != "" && !plmn.MatchString(a.PLMN):
		return a, refusal.BadRequest.New("the home network is %.80q; it must be the five or six digits of a country and network code, such as 23415", a.PLMN)
	}
	return a, nil
}

// checkURL also refuses a password, because anyone may read an initial configuration.
func checkURL(what, address string) error {
	if address == "" {
		return nil
	}
	if u, err := url.Parse(address); err == nil && u.User != nil {
		return refusal.BadRequest.New("%s holds a user name or a password, which anyone could then read; leave that out", what)
	}
	if _, err := checkText("address", address); err != nil || uri.WebScheme(address) == "" || strings.ContainsAny(address, " <>\"") {
		return refusal.BadRequest.New("%s is %.80q; it must be like https://host.example.org", what, address)
	}
	return nil
}

// Init stores what a new system lacks, with addresses that lead to the server at baseURL. It overwrites nothing.
func (s *Service) Init(ctx context.Context, admin auth.Identity, baseURL string, in client.Init) (report client.InitReport, err error) {
	report.Warnings, err = s.transact(ctx, admin, func(e *edit) error {
		wanted, err := e.checkInit(baseURL, in)
		if err != nil {
			return err
		}
		report.Created, report.Kept = []string{}, []string{}
		if err := e.storeStarters(wanted, &report); err != nil {
			return err
		}
		if report.Site, err = s.describeSite(e.Reader); err != nil {
			return err
		}
		e.warnOfUnused(wanted, report)
		return nil
	})
	if err != nil {
		return client.InitReport{}, err
	}
	return report, s.addOthersGroups(ctx, admin, &report)
}

// checkInit returns the site to set up. The domain of an earlier init stays.
func (e *edit) checkInit(baseURL string, in client.Init) (starter.Site, error) {
	domain := strings.ToLower(in.Domain)
	if err := uri.CheckDomain(domain); err != nil {
		return starter.Site{}, refusal.BadRequest.New("the domain is %.80q; %v", in.Domain, err)
	}
	if own := e.groups.Policy.Domain; own != "" && own != domain {
		return starter.Site{}, refusal.Conflict.New("the domain is %s, but the server was started with --domain %s; use that", domain, own)
	}
	if err := checkURL("the identity server's URL", in.IdentityURL); err != nil {
		return starter.Site{}, err
	}
	given := client.Addresses{ServerURL: baseURL, CallServer: in.CallServer, KMSURL: in.KMSURL}
	if given.KMSURL == "" && e.HasOwnKMS {
		given.KMSURL = baseURL
	}
	if identity := strings.TrimRight(in.IdentityURL, "/"); identity != "" {
		given.AuthorizationEndpoint, given.TokenEndpoint = identity+"/authorize", identity+"/token"
	}
	addresses, addressErr := checkAddresses(given)
	stored, err := e.policy.SiteDomain(e.Reader)
	if stored != "" && stored != domain {
		e.warn("the domain stays %s, as gms init stored it before; %s was not used", stored, domain)
	}
	return starter.Site{Domain: cmp.Or(stored, domain), Addresses: addresses}, cmp.Or(addressErr, err)
}

func (e *edit) storeStarters(wanted starter.Site, report *client.InitReport) error {
	store := func(ref xcap.Ref, compose func() (*xmldoc.Document, error)) error {
		at, err := e.documents.WritableTarget(e.Who, ref)
		if err != nil {
			return err
		}
		if _, existing, err := e.Resolve(e.Who, at); err != nil {
			return err
		} else if existing != nil {
			report.Kept = append(report.Kept, existing.Path)
			return nil
		}
		report.Created = append(report.Created, ref.Path())
		doc, err := compose()
		return e.write(ref, doc, err)
	}
	for _, kind := range configdoc.Kinds() {
		if kind.Class == configdoc.ProfileClass {
			continue
		}
		name, text := starter.Document(kind, wanted)
		if err := store(xcap.Ref{AUID: kind.AUID, Name: name}, func() (*xmldoc.Document, error) { return xmldoc.Parse(text, xmldoc.Limits{}) }); err != nil {
			return err
		}
	}
	for _, t := range userdoc.StarterTemplates() {
		if err := store(userdoc.TemplateKind.Ref(t.Name), t.Document); err != nil {
			return err
		}
	}
	return store(userdoc.SiteKind.Ref(""), userdoc.Site{Domain: wanted.Domain}.Document)
}

// warnOfUnused names each address that was given in vain, because the initial configuration was there already.
func (e *edit) warnOfUnused(wanted starter.Site, report client.InitReport) {
	for _, address := range []struct{ what, given, stored string }{
		{"call server", wanted.CallServer, report.Site.CallServer},
		{"identity server's token endpoint", wanted.Token, report.Site.TokenEndpoint},
		{"key management server", wanted.KMS, report.Site.KMSURL},
	} {
		if address.given != "" && address.given != address.stored {
			e.warn("the %s stays %q, since init overwrites nothing; change it with gms site edit, or in the console", address.what, address.stored)
		}
	}
}

func (s *Service) addOthersGroups(ctx context.Context, admin auth.Identity, report *client.InitReport) error {
	const mostListed = 1000
	r, err := s.documents.BeginReading(ctx, admin)
	if err != nil {
		return err
	}
	refs, err := r.ListFolder(groupdoc.AUID+"/users/", math.MaxInt32)
	report.OthersGroups = []client.OwnedGroup{}
	for _, ref := range refs {
		if admin.Is(ref.XUI) {
			continue
		}
		report.OthersGroupCount++
		if len(report.OthersGroups) == mostListed {
			continue
		}
		d, err := r.Find(xdm.Key{Path: ref.Path()})
		if err != nil {
			return err
		} else if d != nil {
			report.OthersGroups = append(report.OthersGroups, client.OwnedGroup{ID: groups.Of(d).ID, Owner: ref.XUI})
		}
	}
	return err
}
