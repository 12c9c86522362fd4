package kms

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"time"

	"golang.org/x/oauth2"
	"golang.org/x/oauth2/clientcredentials"

	"github.com/mcx-gms/gms/internal/refusal"
)

const (
	requestTimeout = 10 * time.Second
	maxAnswerBytes = 1 << 20
	maxRedirects   = 5
	keyScope       = "3gpp:mc:ptt_key_management_service"
)

// remote makes the requests to a KMS and its token endpoint. A failure's message is fit for anyone.
// Its cause, which may have addresses and the other server's words, is for the log.
type remote struct {
	root  string
	oauth *clientcredentials.Config
	http  *http.Client
}

func newRemote(config ClientConfig) *remote {
	var client http.Client
	if config.HTTP != nil {
		client = *config.HTTP
	}
	client.CheckRedirect = stayOnHost
	if client.Timeout == 0 {
		client.Timeout = requestTimeout
	}
	return &remote{
		root: strings.TrimSuffix(strings.TrimRight(config.URL, "/"), RootPath) + RootPath,
		http: &client,
		oauth: &clientcredentials.Config{
			ClientID: config.ClientID, ClientSecret: config.ClientSecret, TokenURL: config.TokenURL, Scopes: []string{keyScope},
		},
	}
}

// stayOnHost keeps the token and the client secret from another host, port or scheme.
func stayOnHost(next *http.Request, via []*http.Request) error {
	if first := via[0].URL; next.URL.Scheme != first.Scheme || !strings.EqualFold(next.URL.Host, first.Host) {
		return errors.New("it redirects to another host, port or scheme, which gms does not follow")
	}
	if len(via) > maxRedirects {
		return errors.New("too many redirects")
	}
	return nil
}

// oauthErrorCode matches the codes of RFC 6749 §5.2. The rest of a refusal may echo the secret.
var oauthErrorCode = regexp.MustCompile(`^(invalid|unauthorized|unsupported)_(request|client|grant|grant_type|scope)$`)

// token gets a new access token. Renewals are too rare for one to be worth keeping.
func (r *remote) token(ctx context.Context) (string, error) {
	token, err := r.oauth.Token(context.WithValue(ctx, oauth2.HTTPClient, r.http))
	if err == nil {
		return token.AccessToken, nil
	}
	if refused, ok := errors.AsType[*oauth2.RetrieveError](err); ok {
		status := fmt.Sprint(refused.Response.StatusCode, " ", oauthErrorCode.FindString(refused.ErrorCode))
		return "", refusal.Unavailable.New("the KMS's token endpoint answers with status %s", strings.TrimSpace(status))
	}
	if failed, ok := errors.AsType[*url.Error](err); ok {
		return "", refusal.Unavailable.New("the KMS's token endpoint cannot be reached").Because(r.redact(failed.Err.Error(), ""))
	}
	return "", refusal.Unavailable.New("the answer of the KMS's token endpoint has no access token")
}

// errUnknownPath marks the statuses with which a KMS may turn down the optional parts of a path.
var errUnknownPath = errors.New("it does not take this path")

// post sends one request, such as init, with the further segments of its path.
func (r *remote) post(ctx context.Context, token, name string, segments ...string) (*response, error) {
	address := r.root + "/" + name
	for _, segment := range segments {
		// PathEscape would leave the colon and the at sign of a URI.
		address += "/" + strings.ReplaceAll(url.QueryEscape(segment), "+", "%20")
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, address, nil)
	if err != nil {
		return nil, refusal.Unavailable.New("the KMS's URL is malformed")
	}
	request.Header.Set("Authorization", "Bearer "+token)
	request.Header.Set("Accept", "application/xml")
	reply, err := r.http.Do(request)
	if err != nil {
		return nil, refusal.Unavailable.New("the KMS cannot be reached").Because(r.redact(errors.Unwrap(err).Error(), token))
	}
	defer func() { _ = reply.Body.Close() }()
	body, err := io.ReadAll(io.LimitReader(reply.Body, maxAnswerBytes+1))
	if err != nil {
		return nil, refusal.Unavailable.New("the KMS's answer to %s was cut short", name).Because(r.redact(err.Error(), token))
	}
	if len(body) > maxAnswerBytes {
		return nil, refusal.Unavailable.New("the KMS's answer to %s is larger than the limit of %d bytes", name, maxAnswerBytes)
	}
	answer, err := parseResponse(body)
	var stated error
	if err == nil && answer.Error != nil {
		stated = r.redact(answer.Error.Code+" "+answer.Error.Message, token)
	}
	switch status := reply.StatusCode; {
	case status != http.StatusOK:
		if stated == nil && (status == http.StatusBadRequest || status == http.StatusNotFound || status == http.StatusMethodNotAllowed) {
			stated = errUnknownPath
		}
		return nil, refusal.Unavailable.New("the KMS answers %s with status %d", name, status).Because(stated)
	case stated != nil:
		return nil, refusal.Unavailable.New("the KMS answers %s with a KmsError", name).Because(stated)
	case err != nil:
		return nil, refusal.Unavailable.New("the KMS's answer to %s cannot be used: %v", name, err)
	}
	return answer, nil
}

// keyProv asks for a user's keys at a time. A KMS that knows only the bare path is asked for all that it has.
func (r *remote) keyProv(ctx context.Context, token, user string, at time.Time) (*response, error) {
	answer, err := r.post(ctx, token, "keyprov", user, formatNTP(at))
	if errors.Is(err, errUnknownPath) {
		return r.post(ctx, token, "keyprov")
	}
	return answer, err
}

// keyLike matches hexadecimal that is long enough to be a key.
var keyLike = regexp.MustCompile(`[[:xdigit:]]{32,}`)

// redact makes another server's words fit for the log.
func (r *remote) redact(text, token string) error {
	for _, secret := range []string{token, r.oauth.ClientSecret} {
		if secret != "" {
			text = strings.ReplaceAll(text, secret, "[hidden]")
		}
	}
	return fmt.Errorf("%.300s", keyLike.ReplaceAllString(strings.TrimSpace(text), "[hidden]"))
}
