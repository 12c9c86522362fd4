package main

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"strings"
	"time"
)

// healthCommand is for an image that has no shell and no curl.
type healthCommand struct {
	URL string `placeholder:"URL" help:"The server (default: the one that runs from the data directory)."`
	dataDirFlag
}

func (c *healthCommand) Run(ctx context.Context) error {
	local, web, err := (&serverFlags{URL: c.URL, dataDirFlag: c.dataDirFlag}).find()
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, 10*time.Second)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, strings.TrimRight(local.URL, "/")+"/readyz", nil)
	if err != nil {
		return err
	}
	response, err := web.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(io.LimitReader(response.Body, 1024))
	if err != nil {
		return err
	}
	said := visibleLines(strings.TrimSpace(string(body)))
	if response.StatusCode != http.StatusOK {
		return fmt.Errorf("not ready: %s", said)
	}
	_, err = fmt.Println(said)
	return err
}
