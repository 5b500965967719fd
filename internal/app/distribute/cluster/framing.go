package cluster

import (
	"bytes"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
)

// A signer signs and verifies messages. That keeps out anyone without the token, even on a server
// that admits everyone. A message is its signature, followed by JSON.
type signer struct{ token string }

const signatureSize = sha256.Size

func (s signer) signature(k kind, payload []byte) []byte {
	mac := hmac.New(sha256.New, []byte(s.token))
	mac.Write([]byte(k + "\n"))
	mac.Write(payload)
	return mac.Sum(nil)
}

func (s signer) sign(k kind, message any) []byte {
	payload, _ := json.Marshal(message) // these types can always be marshalled
	return append(s.signature(k, payload), payload...)
}

func (s signer) hasSigned(k kind, data []byte) bool {
	return len(data) >= signatureSize && hmac.Equal(data[:signatureSize], s.signature(k, data[signatureSize:]))
}

var errSignature = errors.New("it is not signed with the token")

func (s signer) verify(k kind, data []byte, message any) error {
	if !s.hasSigned(k, data) {
		return errSignature
	}
	if err := json.Unmarshal(data[signatureSize:], message); err != nil {
		return fmt.Errorf("it is malformed: %w", err)
	}
	return nil
}

// A fragmentHeader follows the signature of a fragment, which is a piece of a message that exceeds the
// server's max_payload.
type fragmentHeader struct {
	Zero          byte    // which JSON never begins with
	Message       [8]byte // the start of the whole message's signature
	Offset, Total uint32
}

var fragmentOverhead = signatureSize + binary.Size(fragmentHeader{})

// fragments returns the message if it has at most limit bytes, and otherwise signed pieces that do.
func (s signer) fragments(message []byte, limit int) (pieces [][]byte) {
	if len(message) <= limit {
		return [][]byte{message}
	}
	header := fragmentHeader{Message: [8]byte(message), Total: uint32(len(message))}
	for piece := range slices.Chunk(message, max(limit-fragmentOverhead, 1)) {
		payload, _ := binary.Append(nil, binary.BigEndian, header) // it has a fixed size
		payload = append(payload, piece...)
		pieces = append(pieces, append(s.signature(fragmentKind, payload), payload...))
		header.Offset += uint32(len(piece))
	}
	return pieces
}

// An assembler joins the fragments that arrive on one subscription. They arrive in order, but any may
// be lost. That loses the whole message, which the protocol allows for.
type assembler struct {
	signer
	partial map[string][]byte // by sender
}

// maxPartial limits the incomplete messages, which senders that have died leave behind.
const maxPartial = 1024

// add returns a message once it is complete. Data that is not a signed fragment is complete as it is.
func (a *assembler) add(sender string, data []byte) (message []byte, complete bool) {
	if len(data) < fragmentOverhead || data[signatureSize] != 0 || !a.hasSigned(fragmentKind, data) {
		return data, true
	}
	var header fragmentHeader
	_, _ = binary.Decode(data[signatureSize:], binary.BigEndian, &header) // its length was checked
	if header.Offset > 0 {
		message = a.partial[sender]
		if len(message) != int(header.Offset) || !bytes.HasPrefix(message, header.Message[:]) {
			return nil, false
		}
	}
	if message = append(message, data[fragmentOverhead:]...); len(message) >= int(header.Total) {
		delete(a.partial, sender)
		return message, true
	}
	if a.partial == nil || len(a.partial) >= maxPartial {
		a.partial = map[string][]byte{}
	}
	a.partial[sender] = message
	return nil, false
}
