//go:build unix

package e2e

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/anishathalye/porcupine"
)

// soakOperation is a request, what came of it, and when.
type soakOperation struct {
	soakRequest
	soakResult
	client         int
	replica        *soakReplica
	sent, answered time.Time
}

// soakHistory holds the operations in the order of their answers. It leaves out
// those that must have had no effect, so that an effect of theirs has no explanation.
type soakHistory struct {
	mu         sync.Mutex
	operations []soakOperation
	leftOut    int
	// stale counts the reads that were marked so. They promise nothing, and are left out too.
	stale atomic.Int64
}

func (h *soakHistory) add(o soakOperation) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if o.soakResult == (soakResult{}) {
		h.leftOut++
	} else {
		h.operations = append(h.operations, o)
	}
}

func (h *soakHistory) all() []soakOperation {
	h.mu.Lock()
	defer h.mu.Unlock()
	return slices.Clip(h.operations)
}

// fromNow returns a function that lists the operations answered after this call.
func (h *soakHistory) fromNow() func() []soakOperation {
	start := len(h.all())
	return func() []soakOperation { return h.all()[start:] }
}

func (h *soakHistory) byCell() map[soakCell][]soakOperation {
	cells := map[soakCell][]soakOperation{}
	for _, o := range h.all() {
		cells[o.cell] = append(cells[o.cell], o)
	}
	return cells
}

var errNotLinearizable = errors.New("the history is not linearizable")

// checkLinearizable has porcupine judge the operations of one cell. Unless they pass, it draws them in a folder.
func checkLinearizable(operations []soakOperation, folder string) error {
	const searchTime = 5 * time.Minute
	origin, end := operations[0].sent, time.Now()
	var history []porcupine.Operation
	for _, o := range operations {
		if o.doubt != "" {
			o.answered = end // it may take effect at any later time
		}
		history = append(history, porcupine.Operation{
			ClientId: o.client, Input: o.soakRequest, Output: o.soakResult,
			Call: int64(o.sent.Sub(origin)), Return: int64(o.answered.Sub(origin)),
		})
	}
	verdict, attempts := porcupine.CheckOperationsVerbose(cellModel(), history, searchTime)
	if verdict == porcupine.Ok {
		return nil
	}
	failure := errNotLinearizable
	if verdict == porcupine.Unknown {
		failure = fmt.Errorf("porcupine reached no verdict in %v", searchTime)
	}
	page, err := os.CreateTemp(folder, "gms-soak-*.html")
	if err != nil {
		return errors.Join(failure, err)
	}
	failure = fmt.Errorf("cell %d: %w; its visualization is in %s", operations[0].cell, failure, page.Name())
	return errors.Join(failure, porcupine.Visualize(cellModel(), attempts, page), page.Close())
}
