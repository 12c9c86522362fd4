package rest

import (
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"reflect"
	"strings"
	"unicode/utf8"

	"github.com/mcx-gms/gms/internal/refusal"
	"github.com/mcx-gms/gms/internal/xcap"
)

const jsonSpace = " \t\r\n"

// readJSON decodes a request's body, which must be one object with only the fields of T.
func readJSON[T any](r request, maxBytes int) (T, error) {
	text, err := r.body(maxBytes)
	if err != nil {
		var none T
		return none, err
	}
	return decode[T](text)
}

// readOptionalJSON is readJSON for a request that may have no body.
func readOptionalJSON[T any](r request, maxBytes int) (value T, err error) {
	text, err := r.body(maxBytes)
	if err != nil {
		return value, err
	}
	return decode[T](cmp.Or(text, "{}"))
}

func (r request) body(maxBytes int) (string, error) {
	// curl -d calls its body a form unless told otherwise.
	mediaType, _, _ := strings.Cut(strings.ToLower(r.Header.Get("Content-Type")), ";")
	mediaType = strings.TrimSpace(mediaType)
	if mediaType != "" && !strings.HasSuffix(mediaType, "json") && mediaType != "application/x-www-form-urlencoded" {
		mediaType = jsonType
	}
	// Any page may post a form, and a trusted proxy would lend it the browser's identity.
	if r.Header.Get("Authorization") == "" && new(http.CrossOriginProtection).Check(r.Request) != nil {
		return "", refusal.Forbidden.New("a request from another site's page needs a bearer token")
	}
	text, err := xcap.ReadBody(r.Request, mediaType, maxBytes)
	return strings.Trim(strings.TrimPrefix(text, "\uFEFF"), jsonSpace), err
}

func decode[T any](text string) (value T, err error) {
	if !utf8.ValidString(text) {
		return value, refusal.BadRequest.New("%s is not UTF-8; send the body in that encoding", placeOfBadByte(text))
	}
	if !strings.HasPrefix(text, "{") {
		return value, refusal.BadRequest.New("the body must be a JSON object, in braces")
	}
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&value); err != nil {
		return value, undecoded(err)
	}
	if rest := strings.TrimLeft(text[decoder.InputOffset():], jsonSpace); rest != "" {
		return value, refusal.BadRequest.New("the body goes on after its JSON object, with %.20q", rest)
	}
	return value, nil
}

// undecoded says what is wrong without the names of Go's types.
func undecoded(err error) error {
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		field := strings.NewReplacer("GroupChange.", "", "MemberDetails.", "", "UserChange.", "").Replace(wrong.Field)
		return refusal.BadRequest.New("the field %.200q must be %s, not the JSON %.40s", field, jsonKind(wrong.Type), wrong.Value)
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return refusal.BadRequest.New("the body is not JSON: %v, at byte %d", syntax, syntax.Offset)
	}
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return refusal.BadRequest.New("the body ends before its JSON object does")
	}
	return refusal.BadRequest.New("%.200s; %s/openapi.yaml lists the fields", strings.TrimPrefix(err.Error(), "json: "), RootPath)
}

func jsonKind(t reflect.Type) string {
	switch t.Kind() {
	case reflect.String:
		return "a string"
	case reflect.Bool:
		return "true or false"
	case reflect.Int, reflect.Int64:
		return "a whole number"
	case reflect.Slice:
		return "an array"
	default:
		return "an object"
	}
}

// placeOfBadByte names the field of the first string that is not UTF-8.
func placeOfBadByte(text string) string {
	const longestName = 80
	place := "the body"
	for decoder := json.NewDecoder(strings.NewReader(text)); ; {
		start := decoder.InputOffset()
		token, err := decoder.Token()
		if err != nil || !utf8.ValidString(text[start:decoder.InputOffset()]) {
			return place
		}
		name, _ := token.(string)
		if len(name) <= longestName && strings.HasPrefix(strings.TrimLeft(text[decoder.InputOffset():], jsonSpace), ":") {
			place = `the field "` + name + `"`
		}
	}
}
