// Package userdoc is gms's own four kinds of document: the site's settings, templates, user records and
// suspensions. It has their tables, and reads and writes them. It knows no store, so lint can use it too.
package userdoc
