// Package when reads times as people type them, and says how it read them. It knows nothing of documents.
package when
