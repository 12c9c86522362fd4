package notify

import (
	"encoding/json"
	"errors"
	"sync/atomic"
	"time"

	"github.com/mcx-gms/gms/internal/auth"
	"github.com/mcx-gms/gms/internal/notify/sipevent"
	"github.com/mcx-gms/gms/internal/store"
	"github.com/mcx-gms/gms/internal/xdm"
)

// mode is the diff-processing that a subscriber asks for (RFC 5875 §4.3).
type mode string

const (
	noPatching   mode = "no-patching"
	xcapPatching mode = "xcap-patching"
	aggregate    mode = "aggregate"
)

// terms are what a subscriber asked for, as the store keeps them. They hold no token.
type terms struct {
	Dialog sipevent.Dialog `json:"dialog"`
	Who    auth.Identity   `json:"who"`
	// Resources are addresses below the XCAP root, as the subscriber wrote them.
	Resources []string `json:"resources"`
	Mode      mode     `json:"mode"`
}

// progress is what a subscriber has acknowledged.
type progress struct {
	// Answered is one more than the CSeq of the last SUBSCRIBE whose NOTIFY was acknowledged; 0 if none was.
	Answered int64 `json:"answered"`
	// Shown holds the documents and nodes that the subscriber knows of, by their sel attribute.
	Shown map[string]shown `json:"shown,omitempty"`
	// Announced holds those that have appeared since, which the subscriber may or may not have heard of.
	Announced map[string]shown `json:"announced,omitempty"`
	// ShownIn is the mode that was in force for the last NOTIFY.
	ShownIn mode `json:"shownIn,omitempty"`
	// mayBeBehind says that another replica may have sent more than it saved, so no patch can build on Shown.
	mayBeBehind bool
}

// shown is a document or a node as the subscriber last heard of it. A node's ETag is a digest of its content.
type shown struct {
	xdm.Mark
	// Resource is the subscribed folder that the document was found in, if any.
	Resource string `json:"resource,omitempty"`
	Kind     string `json:"kind"`
}

// subscription is one dialog that this replica serves. It belongs to the dispatcher's goroutine.
type subscription struct {
	id      string
	request uint32
	expires time.Time
	terms
	progress

	cseq int64
	// ceiling is the highest CSeq reserved in the store for this dialog's NOTIFYs. The keeper raises it.
	ceiling atomic.Int64

	topics []string
	// recheck is when a rule's validity next starts or ends.
	recheck time.Time
	// No change is reported before quietUntil, and no NOTIFY of any kind is sent before retryAt.
	quietUntil, retryAt time.Time
	timer               *time.Timer
	// stale says that something it follows may have changed since the last report.
	stale bool
	// withheld says that a report was made within the interval, and had news that can wait for its end.
	withheld bool
	// sending says that a NOTIFY awaits its response, or that the subscription is being ended.
	sending  bool
	failures int

	keys keyWork
}

func decodeSubscription(stored store.Subscription) (*subscription, error) {
	s := &subscription{id: stored.ID, request: stored.Request, expires: stored.Expires, cseq: stored.Ceiling - store.Reserve, stale: true}
	s.ceiling.Store(stored.Ceiling)
	return s, errors.Join(json.Unmarshal(stored.Terms, &s.terms), json.Unmarshal(stored.Progress, &s.progress))
}

// owesFullState reports whether the last SUBSCRIBE still awaits the NOTIFY that gives the full state.
func (s *subscription) owesFullState() bool { return s.Answered != int64(s.request)+1 }

func encode[T terms | progress](value T) []byte {
	encoded, _ := json.Marshal(value) // neither type has a field that can fail to encode
	return encoded
}
