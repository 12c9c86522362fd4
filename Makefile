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
