package bundle

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
)

const (
	manifestName   = "gms-export.json"
	manifestFormat = 1
)

// manifest makes a folder an export: it says where each file's document lives, and so who owns it.
type manifest struct {
	Format   int   `json:"format"`
	Revision int64 `json:"revision"`
	// Incomplete is set while files are being replaced.
	Incomplete bool `json:"incomplete,omitempty"`
	// Documents are addresses below the XCAP root, by file.
	Documents map[string]string `json:"documents"`
}

func readManifest(dir string) (manifest, error) {
	var m manifest
	text, err := os.ReadFile(filepath.Join(dir, manifestName))
	if err != nil {
		return m, err
	}
	if err := json.Unmarshal(text, &m); err != nil {
		return m, fmt.Errorf("the manifest is damaged (%w); export again to an empty folder", err)
	}
	if m.Format != manifestFormat {
		return m, fmt.Errorf("the manifest has format %d, and this gms reads %d; use the version that wrote it", m.Format, manifestFormat)
	}
	for file := range m.Documents {
		if _, err := filepath.Localize(file); err != nil {
			return m, fmt.Errorf("the manifest names %q, which is not inside the folder; correct or remove that line", file)
		}
	}
	return m, nil
}

// writeTo replaces a folder's manifest in one step.
func (m manifest) writeTo(dir string) error {
	text, err := json.MarshalIndent(m, "", "  ")
	if err != nil {
		return err
	}
	return WriteFile(filepath.Join(dir, manifestName), string(text)+"\n")
}
