// Package canonical checks a SIP or tel URI, and writes it in the one form by which IDs are compared. It stands
// apart from package uri, and needs only the standard library, because api/client uses it too.
package canonical
