# Run by version, so that its modules stay out of go.mod.
GOLANGCI_LINT ?= go run github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0

PACKAGES ?= ./...

# Property tests repeat exactly. RAPID_SEED=0 draws a new seed.
RAPID_SEED ?= 24481
export RAPID_SEED
export RAPID_NOFAILFILE = true

.PHONY: build check test lint

build:
	CGO_ENABLED=0 go build -trimpath -o bin/gms ./cmd/gms

# RACE=1 adds the race detector. -count=1, because the test cache sees neither
# the database nor the binary that e2e builds.
test:
	go run ./internal/testenv/runtests -count=1 $(if $(filter 1,$(RACE)),-race) $(TESTFLAGS) $(PACKAGES)

# The quick loop: go vet, and the tests of ./internal, ./cmd and ./docs, with the test cache.
check:
	go vet ./...
	go test -vet=off ./internal/... ./cmd/... ./docs/...

lint:
	$(GOLANGCI_LINT) run $(PACKAGES)

# Each store gets this many faults. The seed fixes their order and the clients' choices, but not their timing.
FAULTS ?= 100
SEED ?= 24481
# sqlite or postgres; both if empty.
STORE ?=

# Needs PostgreSQL's server binaries. Each of its waits has a bound, so the whole needs none.
.PHONY: soak
soak:
	GMS_TEST_NO_SKIP=1 GMS_TEST_SOAK_FAULTS=$(FAULTS) GMS_TEST_SOAK_SEED=$(SEED) \
		go test ./e2e -v -count=1 -timeout 0 -parallel 2 $(if $(filter 1,$(RACE)),-race) -run '^TestClientsSeeOneHistoryThroughFaults$$/$(STORE)'

# Runs each fuzz target of PACKAGES in turn. A failing input is saved in testdata/fuzz, where make test finds it.
FUZZTIME ?= 2m

.PHONY: fuzz
fuzz:
	@go list -f '{{.Dir}}' $(PACKAGES) | while read -r dir; do \
		for target in $$(sed -n 's/^func \(Fuzz[A-Za-z]*\)(.*/\1/p' "$$dir/fuzz_test.go" 2>/dev/null); do \
			echo "$$target in $$dir"; \
			go test "$$dir" -run '^$$' -fuzz "^$$target\$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 5s || exit; \
		done; \
	done

# Needs wrk, PostgreSQL and Debian's kamailio, kamailio-presence-modules and kamailio-postgres-modules.
BENCH ?= Compare|Reads|Members|WriteDuringImport

.PHONY: bench
bench: build
	GMS_TEST_NO_SKIP=1 go test ./bench -timeout 0 -run '^$$' -bench '$(BENCH)' -benchtime 1x $(BENCHFLAGS)

# The long ones: a fleet of 50,000 radios, and a million groups.
.PHONY: bench-fleet bench-million
bench-fleet:
	$(MAKE) bench BENCH='Fleet|SignOn'

bench-million:
	$(MAKE) bench BENCH=Scale BENCHFLAGS='-args -groups 1000000'

IMAGE ?= gms:dev
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo dev)
CA_ROOTS ?= $(firstword $(wildcard /etc/ssl/certs/ca-certificates.crt /etc/pki/tls/certs/ca-bundle.crt /etc/ssl/cert.pem))

# The folder stays, so that an unchanged binary is not linked again.
IMAGE_CONTEXT ?= bin/image

.PHONY: image
image:
	@test -f "$(CA_ROOTS)" || { echo "no CA roots found; name a PEM file in CA_ROOTS" >&2; exit 1; }
	mkdir -p $(IMAGE_CONTEXT)/data
	CGO_ENABLED=0 GOOS=linux go build -trimpath -buildvcs=false -ldflags '-s -w -X main.version=$(VERSION)' -o $(IMAGE_CONTEXT)/gms ./cmd/gms
	cp Dockerfile $(IMAGE_CONTEXT)
	cp "$(CA_ROOTS)" $(IMAGE_CONTEXT)/ca-certificates.crt
	chmod -R u=rwX,go=rX $(IMAGE_CONTEXT)
	docker build -q -t $(IMAGE) $(IMAGE_CONTEXT)

DIST ?= dist
TARGETS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64

.PHONY: dist
dist:
	deploy/dist.sh "$(VERSION)" "$(DIST)" $(TARGETS)
