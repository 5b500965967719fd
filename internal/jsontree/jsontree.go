// Package jsontree reads JSON into values that know their lines, so that a fault
// in a file's meaning is placed as exactly as one in its syntax.
package jsontree

import (
	"encoding/json"
	"errors"
	"io"
	"strings"

	"github.com/fathom/fathom/internal/textfile"
)

const maxNesting = 32

// A Value is a JSON value and where it stands.
type Value struct {
	file *textfile.File
	line int
	name string // of the field that it is, or is inside
	// One of nil, bool, json.Number, string, []Value and *Object.
	content any
}

type parser struct {
	file    *textfile.File
	decoder *json.Decoder
	offset  int
	line    int
}

// Parse reads a file that holds one JSON object.
func Parse(file *textfile.File) (*Object, error) {
	p := &parser{file: file, decoder: json.NewDecoder(strings.NewReader(file.Text)), line: 1}
	p.decoder.UseNumber()
	root, err := p.value("the file", 0)
	if err != nil {
		return nil, err
	}
	end := int(p.decoder.InputOffset())
	if rest := strings.TrimSpace(file.Text[end:]); rest != "" {
		return nil, file.Errorf(p.lineAt(end+strings.Index(file.Text[end:], rest)), "there is more text after the JSON")
	}
	return root.Object()
}

// lineAt is for offsets in increasing order.
func (p *parser) lineAt(offset int) int {
	if offset > p.offset {
		p.line += strings.Count(p.file.Text[p.offset:offset], "\n")
		p.offset = offset
	}
	return p.line
}

func (p *parser) token() (json.Token, int, error) {
	token, err := p.decoder.Token()
	line := p.lineAt(int(p.decoder.InputOffset()))
	switch {
	case errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
		return nil, 0, p.file.Errorf(line, "the JSON ends before it is complete")
	case err != nil:
		return nil, 0, p.file.Errorf(line, "this is not valid JSON: %v", err)
	}
	return token, line, nil
}

func (p *parser) value(name string, nesting int) (Value, error) {
	token, line, err := p.token()
	v := Value{file: p.file, line: line, name: name, content: token}
	switch {
	case err != nil:
	case nesting > maxNesting:
		err = v.Errorf("the JSON is nested too deeply")
	case token == json.Delim('['):
		v.content, err = p.list(name, nesting)
	case token == json.Delim('{'):
		v.content, err = p.object(v, nesting)
	}
	return v, err
}

func (p *parser) list(name string, nesting int) ([]Value, error) {
	items := []Value{}
	for p.decoder.More() {
		item, err := p.value(name, nesting+1)
		if err != nil {
			return nil, err
		}
		items = append(items, item)
	}
	_, _, err := p.token()
	return items, err
}

func (p *parser) object(at Value, nesting int) (*Object, error) {
	o := &Object{Value: at, fields: map[string]Value{}}
	for p.decoder.More() {
		token, line, err := p.token()
		if err != nil {
			return nil, err
		}
		key, _ := token.(string)
		key = strings.ToLower(strings.TrimSpace(key))
		if _, repeated := o.fields[key]; repeated {
			return nil, p.file.Errorf(line, "the field %s is given twice", textfile.Quote(key))
		}
		if o.fields[key], err = p.value(textfile.Quote(key), nesting+1); err != nil {
			return nil, err
		}
	}
	_, _, err := p.token()
	return o, err
}
