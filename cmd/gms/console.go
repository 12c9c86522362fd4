package main

import "github.com/mcx-gms/gms/internal/console"

func (c *serveCommand) console(p parts) *console.Console {
	return &console.Console{
		Documents: p.documents, Authenticator: p.authenticator, Log: p.log, PublicURL: c.PublicURL,
		MaxBytes: c.Limits.MaxDocumentBytes, Limits: c.Limits.xml(), LocalKey: c.trustsLocalKey(),
	}
}
