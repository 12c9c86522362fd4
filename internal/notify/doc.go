// Package notify keeps subscribers up to date: SIP xcap-diff subscriptions
// (RFC 5875) and streams of server-sent events. It learns of changes from the
// log, sees documents through xdm as each subscriber does, and knows no SQL.
package notify
