package xcap

import (
	"bytes"
	"crypto/sha256"
	"mime"
	"net/http"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/klauspost/compress/gzip"
	"github.com/maypok86/otter/v2"
)

// leastCompressed is the size below which an answer fits one packet as it is.
const leastCompressed = 1000

// Compressor gzips the answers of clients that accept it, and keeps the results so that each is compressed once.
// Never give it a secret: beside text that someone else chose, the compressed size can give one away.
type Compressor struct {
	kept    *otter.Cache[string, *[]byte]
	writers sync.Pool
	count   atomic.Uint64
}

// NewCompressor returns one that keeps up to so many bytes.
func NewCompressor(maxBytes int) *Compressor {
	const entryBytes = 160
	return &Compressor{
		kept: otter.Must(&otter.Options[string, *[]byte]{
			MaximumWeight: uint64(maxBytes) + 1,
			Weigher:       func(id string, body *[]byte) uint32 { return uint32(entryBytes + len(id) + cap(*body)) },
		}),
		writers: sync.Pool{New: func() any { return gzip.NewWriter(nil) }},
	}
}

// Count returns how many answers have been compressed, without those that were kept and sent again.
func (c *Compressor) Count() uint64 { return c.count.Load() }

// Bytes returns the memory of the answers that are kept.
func (c *Compressor) Bytes() uint64 { return c.kept.WeightedSize() }

// Encode returns the body to send, and sets Content-Encoding if that is compressed. A nil Compressor compresses nothing.
// The ID names exactly these bytes, as the ETag of a whole document does. If it is "", the bytes are hashed.
func (c *Compressor) Encode(w http.ResponseWriter, r *http.Request, id string, body []byte) []byte {
	if c == nil || len(body) < leastCompressed || !prefersGzip(r.Header["Accept-Encoding"]) {
		return body
	}
	if id == "" {
		digest := sha256.Sum256(body)
		id = string(digest[:])
	}
	compressed, _ := c.kept.ComputeIfAbsent(id, func() (_ *[]byte, cancel bool) { return new(c.compress(body)), false })
	w.Header()["Content-Encoding"] = []string{"gzip"}
	return *compressed
}

func (c *Compressor) compress(body []byte) []byte {
	c.count.Add(1)
	writer := c.writers.Get().(*gzip.Writer)
	defer c.writers.Put(writer)
	var out bytes.Buffer
	writer.Reset(&out)
	// Writing to a buffer never fails.
	_, _ = writer.Write(body)
	_ = writer.Close()
	return bytes.Clone(out.Bytes())
}

// prefersGzip reads Accept-Encoding (RFC 9110 §12.5.3). A client that sends none gets plain bytes, as older ones expect.
func prefersGzip(accepted []string) bool {
	switch {
	case len(accepted) == 0:
		return false
	case len(accepted) == 1 && accepted[0] == "gzip":
		return true
	}
	for _, name := range []string{"gzip", "x-gzip", "*"} {
		if weight, isListed := Weight(accepted, name); isListed {
			plain, _ := Weight(accepted, "identity")
			return weight > 0 && weight >= plain
		}
	}
	return false
}

// Weight returns the weight that the values of Accept or Accept-Encoding give a name (RFC 9110 §12.4.2); 0 if they do not list it.
func Weight(accepted []string, name string) (weight float64, isListed bool) {
	for item := range strings.SplitSeq(strings.Join(accepted, ","), ",") {
		if listed, parameters, err := mime.ParseMediaType(item); err == nil && listed == name {
			if weight, err := strconv.ParseFloat(parameters["q"], 64); err == nil {
				return weight, true
			}
			return 1, true
		}
	}
	return 0, false
}
