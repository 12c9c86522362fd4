package bundle

import (
	"crypto/sha256"
	"fmt"
	"path"
	"regexp"
	"strings"

	"github.com/mcx-gms/gms/internal/xcap"
)

// maxKept is how much of a name is kept, so that a whole path fits the 260 characters of Windows.
const maxKept = 40

var (
	// plainName stays itself, but for _ in place of a colon.
	plainName = regexp.MustCompile(`^[a-z0-9](?:[a-z0-9.@+:-]*[a-z0-9])?$`)
	// deviceName is reserved on Windows, with any extension.
	deviceName = regexp.MustCompile(`^(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$)`)
	unsafeRun  = regexp.MustCompile(`^[^a-z0-9]+|[^a-z0-9.@+-]+`)
)

// fileOf returns the file for an address, with slashes. No two addresses share one, in any letter case.
func fileOf(address string) (string, error) {
	a, err := xcap.ParseAddress(address)
	if err != nil || a.HasNode || a.Name == "" {
		return "", fmt.Errorf("%q is not the address of a document", address)
	}
	dir := path.Join(folderName(a.AUID), "global")
	if a.XUI != "" {
		dir = path.Join(folderName(a.AUID), "users", folderName(a.XUI))
	}
	if a.Folder != "" {
		dir = path.Join(dir, folderName(a.Folder))
	}
	return path.Join(dir, safeName(a.Name)+".xml"), nil
}

// folderName is never that of a document's file or of the manifest.
func folderName(name string) string {
	if strings.HasSuffix(name, ".xml") || name == manifestName {
		return hashedName(name)
	}
	return safeName(name)
}

func safeName(name string) string {
	if len(name) > maxKept+16 || !plainName.MatchString(name) || deviceName.MatchString(name) {
		return hashedName(name)
	}
	return strings.ReplaceAll(name, ":", "_")
}

// hashedName tells apart the names that read the same once they are safe.
func hashedName(name string) string {
	kept := unsafeRun.ReplaceAllString(strings.ToLower(name), "_")
	if deviceName.MatchString(kept) {
		kept = "_" + kept
	}
	sum := sha256.Sum256([]byte(name))
	return fmt.Sprintf("%.*s=%x", maxKept, kept, sum[:8])
}
