package metrics

import (
	"context"
	"crypto/tls"
	"net/http"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promauto"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/mcx-gms/gms/api/client"
	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/keys"
	"github.com/mcx-gms/gms/internal/notify"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/xcap"
	"github.com/mcx-gms/gms/internal/xdm"
)

// Metrics counts requests, and serves all the figures.
type Metrics struct {
	http.Handler
	factory            promauto.Factory
	requests, refusals *prometheus.CounterVec
	latency            *prometheus.HistogramVec
	brokenExports      prometheus.Counter
	stale              prometheus.Counter
	// series spares each request the hashing of its labels.
	series sync.Map
}

// New starts the figures of the process and of its documents.
func New(version string, st *store.Store, documents *xdm.Server) *Metrics {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	for name, pool := range st.ListPools() {
		registry.MustRegister(collectors.NewDBStatsCollector(pool, name))
	}
	f := promauto.With(registry)
	m := &Metrics{
		Handler: promhttp.HandlerFor(registry, promhttp.HandlerOpts{MaxRequestsInFlight: 4}), factory: f,
		requests: f.NewCounterVec(prometheus.CounterOpts{Name: "gms_requests_total", Help: "Requests answered."}, []string{"front", "method", "status"}),
		refusals: f.NewCounterVec(prometheus.CounterOpts{Name: "gms_refusals_total", Help: "Requests answered with 400 or above."}, []string{"front", "status"}),
		stale:    f.NewCounter(prometheus.CounterOpts{Name: "gms_stale_answers_total", Help: "Answers served from memory while the database was unreachable."}),
		latency: f.NewHistogramVec(prometheus.HistogramOpts{
			Name: "gms_request_duration_seconds", Help: "Time to answer a request.", Buckets: prometheus.ExponentialBuckets(0.0005, 3, 10),
		}, []string{"front", "method"}),
	}
	m.brokenExports = f.NewCounter(prometheus.CounterOpts{Name: "gms_broken_exports_total", Help: "Exports that broke off after their status was sent."})
	f.NewGauge(prometheus.GaugeOpts{Name: "gms_build_info", Help: "Always 1.", ConstLabels: prometheus.Labels{"version": version}}).Set(1)
	m.gauge("gms_cache_bytes", "Estimated memory of the cached documents.", func() float64 { return float64(documents.Stats().CacheBytes) })
	m.counter("gms_cache_hits_total", "Documents found in the cache.", func() float64 { return float64(documents.Stats().Hits) })
	m.counter("gms_cache_misses_total", "Documents asked of the store.", func() float64 { return float64(documents.Stats().Misses) })
	m.gauge("gms_log_revision", "The last revision that this replica knows of.", func() float64 { return float64(documents.Stats().Revision) })
	m.gauge("gms_log_lag_seconds", "Time since this replica last caught up with the log.", func() float64 { return documents.Stats().Lag.Seconds() })
	return m
}

// Follow adds the figures of subscriptions. The notifier is nil without SIP.
func (m *Metrics) Follow(watches *notify.Watches, notifier *notify.Notifier) {
	m.gauge("gms_watches", "Open watch streams.", func() float64 { return float64(watches.Open()) })
	m.gauge("gms_subscriptions", "SIP subscriptions that this replica serves.", func() float64 { return float64(notifier.Stats().Subscriptions) })
	m.counter("gms_notifications_total", "NOTIFYs sent.", func() float64 { return float64(notifier.Stats().Sent) })
	m.counter("gms_subscribers_dropped_total", "Subscriptions ended for want of an answer.", func() float64 { return float64(notifier.Stats().Dropped) })
}

// FollowCompressor adds the figures of compressed answers.
func (m *Metrics) FollowCompressor(compressor *xcap.Compressor) {
	m.counter("gms_compressions_total", "Answers compressed, without those that were sent again from memory.", func() float64 { return float64(compressor.Count()) })
	m.gauge("gms_compressed_bytes", "Memory of the compressed answers that are kept.", func() float64 { return float64(compressor.Bytes()) })
}

// FollowKeys adds the figures of group keys, on a server that has them.
func (m *Metrics) FollowKeys(groupKeys *keys.Service) {
	if !groupKeys.IsOn() {
		return
	}
	for _, cause := range []client.KeyCause{
		client.KeyFirst, client.KeyLifetime, client.KeyRotated, client.KeyMemberLeft, client.KeyMemberSuspended, client.KeyUnverifiable,
	} {
		options := prometheus.CounterOpts{Name: "gms_rekeys_total", Help: "Group keys that this replica made.", ConstLabels: prometheus.Labels{"cause": string(cause)}}
		m.factory.NewCounterFunc(options, func() float64 { return float64(groupKeys.Made(cause)) })
	}
	m.gauge("gms_signing_keys_remaining_seconds", "Time until the signing keys at hand end.", func() float64 { return groupKeys.SigningTimeLeft().Seconds() })
	m.gauge("gms_keys_available", "1 if this replica has the secret and the signing keys to hand out group keys.", func() float64 {
		return oneIf(groupKeys.Problem(context.Background()) == nil)
	})
}

// FollowIssuer adds the figures of the issuer, on a server that has one.
func (m *Metrics) FollowIssuer(authenticator *auth.Authenticator) {
	if !authenticator.HasIssuer() {
		return
	}
	m.gauge("gms_issuer_up", "1 if the last fetch of the issuer's keys worked.", func() float64 { return oneIf(authenticator.IssuerStats().Up) })
	m.gauge("gms_issuer_keys", "The issuer's signing keys that this replica trusts.", func() float64 { return float64(authenticator.IssuerStats().Keys) })
}

// FollowCertificate adds the expiry of the certificate that a handshake would get. The config is nil without TLS.
func (m *Metrics) FollowCertificate(config *tls.Config) {
	if config == nil {
		return
	}
	m.gauge("gms_certificate_remaining_seconds", "Time until the served TLS certificate expires; negative once it has.", func() float64 {
		served, err := config.GetCertificate(&tls.ClientHelloInfo{})
		if err != nil {
			return 0
		}
		return time.Until(served.Leaf.NotAfter).Seconds()
	})
}

// CountBrokenExport counts an export that ended early.
func (m *Metrics) CountBrokenExport() { m.brokenExports.Inc() }

func oneIf(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

func (m *Metrics) gauge(name, help string, read func() float64) {
	m.factory.NewGaugeFunc(prometheus.GaugeOpts{Name: name, Help: help}, read)
}

func (m *Metrics) counter(name, help string, read func() float64) {
	m.factory.NewCounterFunc(prometheus.CounterOpts{Name: name, Help: help}, read)
}

// CountStale counts an answer that was served from memory during an outage.
func (m *Metrics) CountStale() { m.stale.Inc() }

var methods = []string{"GET", "HEAD", "PUT", "POST", "PATCH", "DELETE", "SUBSCRIBE"}

type labels struct {
	front, method string
	status        int
}

type series struct {
	count   prometheus.Counter
	latency prometheus.Observer
}

// Observe counts a request. Its method is the sender's word, so only known ones become labels.
func (m *Metrics) Observe(front, method string, status int, took time.Duration) {
	l := labels{front, "other", status}
	if i := slices.Index(methods, method); i >= 0 {
		l.method = methods[i]
	}
	found, ok := m.series.Load(l)
	if !ok {
		found, _ = m.series.LoadOrStore(l, &series{m.requests.WithLabelValues(front, l.method, strconv.Itoa(status)), m.latency.WithLabelValues(front, l.method)})
	}
	s := found.(*series)
	s.count.Inc()
	s.latency.Observe(took.Seconds())
	if status >= http.StatusBadRequest {
		m.refusals.WithLabelValues(front, strconv.Itoa(status)).Inc()
	}
}
