package sheet

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"io"
	"math"
)

// A workbook is compressed and sparse, so its size on disk bounds nothing.
const (
	maxUnzippedBytes = 256 << 20

	// A part of more than smallPart bytes may be compressed by maxRatio. Sheets reach about 20.
	smallPart = 4 << 20
	maxRatio  = 200

	// maxItemBytes bounds one row, one shared string, and their like.
	maxItemBytes = 4 << 20
)

var errTooLarge = errors.New("it unpacks to far more than a roster needs")

// checkArchive refuses what excelize would take far more memory for than a roster needs. It
// trusts the sizes in the directory, because archive/zip reads no further than they say.
func checkArchive(archive *zip.Reader) error {
	left := uint64(maxUnzippedBytes)
	for _, part := range archive.File {
		size := part.UncompressedSize64
		if size > left || size > smallPart && size/maxRatio > part.CompressedSize64 {
			return errTooLarge
		}
		left -= size
	}
	var longestString, widestRow int64
	for _, part := range archive.File {
		s, err := survey(part)
		if err != nil {
			return err
		}
		widestRow = max(widestRow, s.mostValues)
		if s.root == "sst" {
			longestString = max(longestString, s.longestItem)
		}
	}
	// Each value of a row may become a copy of a shared string.
	if longestString*widestRow > maxUnzippedBytes {
		return errTooLarge
	}
	return nil
}

// shape is what a part's items, such as rows, come to at most.
type shape struct {
	root                    string
	longestItem, mostValues int64
}

// bounds returns the depth of a part's items, and the most elements that it may have.
func (s shape) bounds() (itemDepth, elements int) {
	switch s.root {
	case "worksheet", "pivotCacheRecords": // which are never decoded whole
		return 3, math.MaxInt
	case "sst", "calcChain":
		return 2, 1 << 22
	}
	return 3, 1 << 19
}

// survey reads a part for as long as it is XML. Damage is reported when the part is used.
func survey(part *zip.File) (s shape, err error) {
	file, err := part.Open()
	if err != nil {
		return s, err
	}
	defer file.Close()
	item := &io.LimitedReader{R: file, N: maxItemBytes}
	decoder := newDecoder(item)
	var start, values int64
	for depth, elements := 0, 0; ; {
		token, unreadable := decoder.RawToken()
		switch t := token.(type) {
		case xml.StartElement:
			depth, elements = depth+1, elements+1
			if elements == 1 {
				s.root = t.Name.Local
			} else if t.Name.Local == "v" {
				values++
			}
		case xml.EndElement:
			depth--
		}
		s.longestItem, s.mostValues = max(s.longestItem, decoder.InputOffset()-start), max(s.mostValues, values)
		itemDepth, mostElements := s.bounds()
		switch {
		case item.N == 0 || elements > mostElements:
			return s, errTooLarge
		case unreadable != nil:
			return s, nil
		case depth < itemDepth:
			item.N, start, values = maxItemBytes, decoder.InputOffset(), 0
		}
	}
}
