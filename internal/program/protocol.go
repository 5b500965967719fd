package program

import (
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/format/pattern"
	"github.com/fathom/fathom/internal/opt/remote"
)

const (
	rootRequest = `{"ask":"root","protocol":1,"working":true}` + "\n"
	useStderr   = "Standard output is for replies only; write anything else to standard error"
)

// A reply is any line from the program. docs/reference/protocol.md defines the fields.
type reply struct {
	Print, Error *string

	Name, Sense, Size, Statement, Version string
	LookAhead                             bool
	Node                                  *wireNode

	Children *[]wireNode
	Ahead    *batch
}

type wireNode struct {
	State        json.RawMessage
	Label        string
	Bound, Value number
	Working      []term
}

// A term is one line of a bound's working.
type term struct {
	Text  string
	Value number
}

// A batch is a look-ahead: a subtree, as columns. The node asked about has the number 0, and the children
// are numbered from 1 in the order listed.
type batch struct {
	Expanded, Ends, Solutions []byte // of 32-bit integers
	Labels                    []byte // with newlines between
	Bounds, Values            column
	Error                     *string
	Failed                    int // the node that Error is about
}

var notANumber = pattern.New(`[:,\[]\s*-?(?i:nan|inf|infinity)\s*[,}\]]`)

func parseReply(line []byte) (*reply, error) {
	answer := new(reply)
	err := json.Unmarshal(answer.takePacked(line), answer)
	if err == nil {
		return answer, nil
	}
	text := shorten(string(bytes.TrimSpace(line)), 200)
	mistyped, isMistyped := errors.AsType[*json.UnmarshalTypeError](err)
	_, malformed := errors.AsType[*json.SyntaxError](err)
	switch {
	case isMistyped && mistyped.Field != "":
		return nil, fmt.Errorf("the field %q of its reply cannot be a JSON %s: %s",
			strings.ToLower(mistyped.Field), mistyped.Value, text)
	case malformed && notANumber.MatchString(string(line)):
		return nil, fmt.Errorf(`its reply has NaN or a bare infinity, which JSON does not allow (an infinite `+
			`bound is "inf" or "-inf"): %s`, text)
	case malformed || isMistyped:
		return nil, fmt.Errorf("it wrote a line that is not a JSON object: %q. %s", text, useStderr)
	}
	return nil, err
}

// takePacked decodes the packed columns with which a look-ahead begins, and returns the rest of the line as
// JSON. It only saves time: package json would spend longer on them than the search does.
func (r *reply) takePacked(line []byte) []byte {
	const opening = `{"ahead":{`
	rest, isBatch := bytes.CutPrefix(line, []byte(opening))
	if !isBatch {
		return line
	}
	b := new(batch)
	for _, column := range []struct {
		key  string
		data *[]byte
	}{
		{"expanded", &b.Expanded}, {"ends", &b.Ends}, {"labels", &b.Labels}, {"solutions", &b.Solutions},
		{"bounds", &b.Bounds.packed},
	} {
		after, named := bytes.CutPrefix(rest, []byte(`"`+column.key+`":"`))
		text, after, closed := bytes.Cut(after, []byte(`",`))
		data, err := base64.StdEncoding.AppendDecode(nil, text)
		if !named || !closed || err != nil {
			break
		}
		*column.data, rest = data, after
	}
	r.Ahead = b
	return append([]byte(opening), rest...)
}

// childrenRequest asks for the children of n, and for a look-ahead of that many nodes if ahead is above 1.
func childrenRequest(n *node, request remote.Request, ahead int) []byte {
	text := append(make([]byte, 0, 128+2*n.depth), `{"ask":"children","state":`...)
	if n.extra != nil && n.extra.state != nil {
		text = append(text, n.extra.state...)
	} else {
		text = append(text, '[')
		for _, step := range n.path()[1:] {
			text = append(strconv.AppendInt(text, int64(step.index), 10), ',')
		}
		text = append(bytes.TrimSuffix(text, []byte(",")), ']')
	}
	if request.Working {
		text = append(text, `,"working":true`...)
	}
	if ahead > 1 {
		text = strconv.AppendInt(append(text, `,"ahead":`...), int64(ahead), 10)
		if !math.IsNaN(request.Cutoff) {
			text = strconv.AppendFloat(append(text, `,"cutoff":`...), request.Cutoff, 'g', -1, 64)
		}
	}
	return append(text, "}\n"...)
}

// A number is a bound or a value. The zero number is one that was not given.
type number struct {
	given bool
	float float64  // the number, or an approximation if exact is set
	exact *big.Rat // only for a fraction or a long integer
}

var fraction = pattern.New(`^-?\d{1,1000}(/[1-9]\d{0,1000})?$`)

// UnmarshalJSON reads null, a JSON number, or a string such as "7/3" or "-inf".
func (n *number) UnmarshalJSON(data []byte) (err error) {
	text, quoted := strings.CutPrefix(strings.TrimSuffix(string(data), `"`), `"`)
	const exactDigits = 15
	switch {
	case !quoted && text == "null":
		return nil
	case (quoted || len(text) > exactDigits && !strings.Contains(text, ".")) && fraction.MatchString(text):
		numerator, denominator, _ := strings.Cut(text+"/1", "/")
		top, _ := new(big.Int).SetString(numerator, 10)
		bottom, _ := new(big.Int).SetString(strings.TrimSuffix(denominator, "/1"), 10)
		n.exact = new(big.Rat).SetFrac(top, bottom)
		n.float, _ = n.exact.Float64()
	case quoted && text != "inf" && text != "-inf" && text != "nan":
		err = strconv.ErrSyntax
	default:
		n.float, err = strconv.ParseFloat(text, 64)
	}
	if n.given = true; err != nil {
		return fmt.Errorf("its reply has %s where a number should be", shorten(string(data), 60))
	}
	return nil
}

// rat returns a finite number.
func (n number) rat() *big.Rat {
	if n.exact != nil {
		return n.exact
	}
	return format.ShortestDecimal(n.float)
}

func (n number) equal(other number) bool {
	if n.given != other.given || n.float != other.float {
		return false
	}
	return n.exact == nil && other.exact == nil || math.IsInf(n.float, 0) || n.rat().Cmp(other.rat()) == 0
}

func (n number) String() string {
	switch {
	case !n.given:
		return "none"
	case math.IsInf(n.float, 0):
		return "infinite"
	}
	return format.Exact(n.rat())
}

// A column is a list of numbers, or a string of them as packed float64s.
type column struct {
	packed []byte
	listed []number
}

// UnmarshalJSON reads either form.
func (c *column) UnmarshalJSON(data []byte) (err error) {
	if text, quoted := bytes.CutPrefix(data, []byte(`"`)); quoted {
		c.packed, err = base64.StdEncoding.AppendDecode(nil, text[:len(text)-1])
		return err
	}
	return json.Unmarshal(data, &c.listed)
}

func (c *column) len() int {
	if c.listed != nil {
		return len(c.listed)
	}
	return len(c.packed) / 8
}

func (c *column) at(i int) number {
	if c.listed != nil {
		return c.listed[i]
	}
	return number{given: true, float: math.Float64frombits(binary.LittleEndian.Uint64(c.packed[8*i:]))}
}

// integerAt reads a column of 32-bit integers.
func integerAt(packed []byte, i int) int { return int(binary.LittleEndian.Uint32(packed[4*i:])) }
