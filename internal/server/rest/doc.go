// Package rest is the JSON API. It only decodes a request, calls the operation and encodes the answer.
package rest
