# PostgreSQL and two replicas behind HAProxy. See docs/guides/deployment.md.

x-replica: &replica
  image: ${GMS_IMAGE:-gms:dev}
  environment:
    GMS_DATABASE_URL: postgres://postgres@postgres/postgres?sslmode=disable
    # Outside the URL, a password needs no escaping.
    PGPASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    GMS_PUBLIC_URL: ${GMS_PUBLIC_URL:-}
    GMS_DEMO: ${GMS_DEMO:-false}
    GMS_DRAIN_DELAY: 5s
    # The shared folder names only one replica; commands must ask their own.
    GMS_URL: http://127.0.0.1:8080
  volumes:
    - key:/data
  networks: [front, back]
  depends_on: [postgres]
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  # The drain delay, and 20 seconds for requests in flight.
  stop_grace_period: 30s
  restart: unless-stopped

services:
  postgres:
    image: ${POSTGRES_IMAGE:-postgres:17-alpine}
    environment:
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - database:/var/lib/postgresql/data
    networks: [back]
    restart: unless-stopped

  gms1: *replica
  gms2: *replica

  proxy:
    image: ${HAPROXY_IMAGE:-haproxy:lts-alpine}
    ports:
      - ${GMS_PUBLISH:-127.0.0.1:8080}:8080
    volumes:
      - ./haproxy.cfg:/usr/local/etc/haproxy/haproxy.cfg:ro
    networks: [front]
    # Docker would ask the host's resolver for the name of a stopped replica.
    dns: [127.0.0.1]
    depends_on: [gms1, gms2]
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    restart: unless-stopped

networks:
  front:
  back:
    internal: true

volumes:
  database:
  key:
