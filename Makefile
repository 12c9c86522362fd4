# Run by version, so that its modules stay out of go.mod.
GOLANGCI_LINT ?= go run github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0

PACKAGES ?= ./...

# Property tests repeat exactly. RAPID_SEED=0 draws a new seed.
RAPID_SEED ?= 24481
export RAPID_SEED
export RAPID_NOFAILFILE = true

.PHONY: build test lint

build:
	CGO_ENABLED=0 go build -trimpath -o bin/gms ./cmd/gms

# RACE=1 adds the race detector. -count=1, because the test cache sees neither
# the database nor the binary that e2e builds.
test:
	go run ./internal/testenv/runtests -count=1 $(if $(filter 1,$(RACE)),-race) $(TESTFLAGS) $(PACKAGES)

lint:
	$(GOLANGCI_LINT) run $(PACKAGES)

IMAGE ?= gms:dev
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo dev)
CA_ROOTS ?= $(firstword $(wildcard /etc/ssl/certs/ca-certificates.crt /etc/pki/tls/certs/ca-bundle.crt /etc/ssl/cert.pem))

# Each build has a context of its own, so that two can run at once.
.PHONY: image
image:
	@test -f "$(CA_ROOTS)" || { echo "no CA roots found; name a PEM file in CA_ROOTS" >&2; exit 1; }
	context=$$(mktemp -d) && trap 'rm -rf "$$context"' EXIT && \
	CGO_ENABLED=0 GOOS=linux go build -trimpath -ldflags '-s -w -X main.version=$(VERSION)' -o "$$context/gms" ./cmd/gms && \
	cp Dockerfile "$$context" && cp "$(CA_ROOTS)" "$$context/ca-certificates.crt" && mkdir "$$context/data" && \
	chmod -R u=rwX,go=rX "$$context"/* && \
	docker build -q -t $(IMAGE) "$$context"
