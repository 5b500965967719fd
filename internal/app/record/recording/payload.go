package recording

import (
	"bytes"
	"encoding/json"
	"errors"
	"time"

	"github.com/fathom/fathom/internal/app/record/blockfile"
)

// These limit a block's JSON, which takes far more memory once it is decoded.
const (
	maxObjects = 400_000 // objects, lists and nulls: up to 300 bytes each
	maxValues  = 8 << 20 // with numbers and strings: up to 16 bytes each
)

var (
	errTooLarge  = errors.New("it is too large")
	errMalformed = errors.New("its JSON is not as the format requires")
)

func pack(kind blockfile.Kind, owner int, at time.Duration, record any) (blockfile.Block, error) {
	payload, err := json.Marshal(record)
	if err == nil {
		_, err = outline(payload)
	}
	if err != nil {
		return nil, err
	}
	return blockfile.New(kind, owner, at, payload), nil
}

func unpack[R any](b blockfile.Block) (*R, error) {
	payload, err := b.Payload()
	if err != nil {
		return nil, err
	}
	short, err := outline(payload)
	if err != nil {
		return nil, err
	}
	// Where a list of records holds numbers, package json allocates a record for each before it fails.
	record := new(R)
	if short != nil && json.Unmarshal(short, new(R)) != nil || json.Unmarshal(payload, record) != nil {
		return nil, errMalformed
	}
	return record, nil
}

// outline returns a JSON text with only the first of any consecutive numbers or strings in a list. It fails
// on a text that is over the limits, and returns nil for one that is too short to need checking.
func outline(text []byte) (short []byte, err error) {
	if len(text) > blockfile.MaxPayload {
		return nil, errTooLarge
	}
	if bytes.Count(text, []byte(","))+bytes.Count(text, []byte("[")) < maxObjects/2 {
		return nil, nil
	}
	var open []byte // the brackets
	objects, values, afterScalar := 0, 0, false
	for len(text) > 0 && objects <= maxObjects && values <= maxValues {
		token, scalar := nextToken(text)
		text = text[len(token):]
		switch token[0] {
		case ' ', '\t', '\r', '\n':
			continue
		case ',':
			values++
			short = append(short, ',')
			continue
		case '{', '[':
			objects, open = objects+1, append(open, token[0])
		case '}', ']':
			open = open[:max(0, len(open)-1)]
		case 'n':
			objects++
		}
		if scalar && afterScalar && bytes.HasSuffix(open, []byte("[")) {
			short = bytes.TrimSuffix(short, []byte(","))
		} else {
			short = append(short, token...)
		}
		afterScalar = scalar
	}
	if objects > maxObjects || values > maxValues {
		return nil, errTooLarge
	}
	return short, nil
}

// nextToken returns at least one byte. A scalar is any value other than an object, a list or null.
func nextToken(text []byte) (token []byte, scalar bool) {
	const delimiters = "{}[],:\" \t\r\n"
	if text[0] == '"' {
		end := 1
		for ; end < len(text) && text[end] != '"'; end++ {
			if text[end] == '\\' {
				end++
			}
		}
		return text[:min(end+1, len(text))], true
	}
	switch end := bytes.IndexAny(text, delimiters); {
	case end == 0:
		return text[:1], false
	case end > 0:
		text = text[:end]
	}
	return text, text[0] != 'n'
}
