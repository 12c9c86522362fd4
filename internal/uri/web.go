package uri

import "net/url"

// WebScheme returns "https" or "http" for a URL of that scheme that has a host, and "" for any other text.
func WebScheme(address string) string {
	u, err := url.Parse(address)
	if err != nil || u.Host == "" || u.Scheme != "https" && u.Scheme != "http" {
		return ""
	}
	return u.Scheme
}
