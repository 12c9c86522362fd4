package store

import (
	"context"
	"errors"
	"net"
	"slices"
	"sync"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
)

// A server is asked every probeInterval, and counts as failing if it takes longer than probeTimeout.
const (
	probeInterval = time.Second
	probeTimeout  = 3 * time.Second
)

// primaries follows which of a URL's hosts is the primary. pgx alone would try them in order for each
// connection, and so wait for a silent one every time, and stay with an old primary that is still up.
type primaries struct {
	servers []*dbServer

	mu      sync.Mutex
	current *dbServer
	// newest is the latest history that any primary has shown.
	newest history
	// tenure ends when another server takes the current one's place, which closes every connection to that.
	tenure    context.Context
	endTenure context.CancelFunc

	stop    context.CancelFunc
	probers sync.WaitGroup
}

type dbServer struct {
	config *pgx.ConnConfig
	// probe belongs to the server's prober, and isPrimary is guarded by primaries.mu.
	probe     *pgx.Conn
	isPrimary bool
}

// history identifies a line of commits. Each promotion starts a higher timeline. It is zero if a server does not say.
type history struct {
	system, timeline int64
}

func (h history) isBefore(other history) bool {
	return h.system == other.system && h.timeline < other.timeline
}

// followPrimary asks each host once before it returns, so that the first connection goes to the newest primary. The caller must close it.
func followPrimary(ctx context.Context, config *pgx.ConnConfig) *primaries {
	p := &primaries{servers: serversOf(config)}
	p.current = p.servers[0]
	p.tenure, p.endTenure = context.WithCancel(context.Background())
	ctx, p.stop = context.WithCancel(context.WithoutCancel(ctx))
	if len(p.servers) == 1 {
		return p
	}
	var asked sync.WaitGroup
	for _, server := range p.servers {
		asked.Add(1)
		p.probers.Go(func() { p.keepAsking(ctx, server, asked.Done) })
	}
	asked.Wait()
	return p
}

// serversOf returns a configuration for each host and port. pgx lists one twice if it may be tried with and without TLS.
func serversOf(config *pgx.ConnConfig) []*dbServer {
	var servers []*dbServer
	first := &pgconn.FallbackConfig{Host: config.Host, Port: config.Port, TLSConfig: config.TLSConfig}
	for _, way := range append([]*pgconn.FallbackConfig{first}, config.Fallbacks...) {
		if i := slices.IndexFunc(servers, func(s *dbServer) bool { return s.config.Host == way.Host && s.config.Port == way.Port }); i >= 0 {
			servers[i].config.Fallbacks = append(servers[i].config.Fallbacks, way)
			continue
		}
		own := config.Copy()
		own.Host, own.Port, own.TLSConfig, own.Fallbacks = way.Host, way.Port, way.TLSConfig, nil
		servers = append(servers, &dbServer{config: own})
	}
	return servers
}

func (p *primaries) keepAsking(ctx context.Context, server *dbServer, asked func()) {
	asked = sync.OnceFunc(asked)
	defer server.hangUp()
	for {
		shown, isPrimary := server.ask(ctx)
		p.record(server, shown, isPrimary)
		asked()
		select {
		case <-ctx.Done():
			return
		case <-time.After(probeInterval):
		}
	}
}

// ask reports whether the server answers as a primary.
func (s *dbServer) ask(ctx context.Context) (shown history, isPrimary bool) {
	ctx, cancel := context.WithTimeout(ctx, probeTimeout)
	defer cancel()
	var err error
	if s.probe == nil {
		config := s.config.Copy()
		config.ValidateConnect = nil // a standby is asked too
		if s.probe, err = pgx.ConnectConfig(ctx, config); err != nil {
			return history{}, false
		}
	}
	err = s.probe.QueryRow(ctx, "SELECT NOT pg_is_in_recovery()").Scan(&isPrimary)
	if err == nil && isPrimary {
		// The name of a file of the write-ahead log starts with its timeline.
		err = s.probe.QueryRow(ctx, "SELECT system_identifier, ('x' || left(pg_walfile_name(pg_current_wal_lsn()), 8))::bit(32)::bigint FROM pg_control_system()").
			Scan(&shown.system, &shown.timeline)
		if refused, answered := errors.AsType[*pgconn.PgError](err); answered && refused.SeverityUnlocalized == "ERROR" {
			return history{}, true // some hosted databases withhold those functions
		}
	}
	if err != nil {
		s.hangUp()
	}
	return shown, err == nil && isPrimary
}

func (s *dbServer) hangUp() {
	if s.probe != nil {
		_ = s.probe.PgConn().Conn().Close() // a goodbye could wait for a silent server
		s.probe = nil
	}
}

// record turns to a primary if it is newer than any before, or if the current one fails. It never turns back to an older one.
func (p *primaries) record(server *dbServer, shown history, isPrimary bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	server.isPrimary = isPrimary && !shown.isBefore(p.newest)
	if !server.isPrimary {
		return
	}
	if server != p.current && (p.newest.isBefore(shown) || !p.current.isPrimary) {
		p.endTenure()
		p.current = server
		p.tenure, p.endTenure = context.WithCancel(context.Background())
	}
	if server == p.current {
		p.newest = shown
	}
}

// direct points a new connection's configuration at the primary.
func (p *primaries) direct(_ context.Context, config *pgx.ConnConfig) error {
	p.mu.Lock()
	to, tenure := p.current.config, p.tenure
	p.mu.Unlock()
	config.Host, config.Port, config.TLSConfig, config.Fallbacks = to.Host, to.Port, to.TLSConfig, to.Fallbacks
	if len(p.servers) == 1 {
		return nil
	}
	config.DialFunc = func(ctx context.Context, network, address string) (net.Conn, error) {
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		defer context.AfterFunc(tenure, cancel)()
		conn, err := to.DialFunc(ctx, network, address)
		if err != nil {
			return nil, err
		}
		return tenuredConn{conn, context.AfterFunc(tenure, func() { _ = conn.Close() })}, nil
	}
	return nil
}

// tenuredConn is closed when its server's tenure ends.
type tenuredConn struct {
	net.Conn
	release func() bool
}

func (c tenuredConn) Close() error {
	c.release()
	return c.Conn.Close()
}

// close does nothing for nil, which is what SQLite has.
func (p *primaries) close() {
	if p != nil {
		p.stop()
		p.probers.Wait()
	}
}
