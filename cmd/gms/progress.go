package main

import (
	"fmt"
	"os"
	"strings"
	"sync"
	"time"
)

// showProgress keeps a line on a terminal up to date until done is called.
func showProgress(what string) (done func()) {
	if !isTerminal(os.Stderr) {
		return func() {}
	}
	stop := make(chan struct{})
	var painter sync.WaitGroup
	painter.Go(func() {
		for start, tick := time.Now(), time.Tick(100*time.Millisecond); ; {
			line := fmt.Sprintf("%s... %.1f s", what, time.Since(start).Seconds())
			fmt.Fprint(os.Stderr, "\r", line)
			select {
			case <-tick:
			case <-stop:
				fmt.Fprint(os.Stderr, "\r", strings.Repeat(" ", len(line)), "\r")
				return
			}
		}
	})
	return func() {
		close(stop)
		painter.Wait()
	}
}
