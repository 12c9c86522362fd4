//go:build !unix

package throttle

import "math"

func descriptorLimit() uint64 { return math.MaxUint64 }
