// Package workbook reads the cells of an .xlsx workbook as text that keeps their meaning: a date as a
// date, a time as h:mm:ss, TRUE as TRUE.
//
// It reads the XML itself. A general library's streaming reader silently skips corrupt XML, and does
// not report a cell's type, its format or whether its formula has a value.
package workbook

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"path"
	"strings"

	"github.com/fathom/fathom/internal/input/textfile"
)

// A Sheet is one of a workbook's sheets, without its empty rows and columns. A hidden one is not read.
type Sheet struct {
	Name          string
	Hidden        bool
	Rows          []Row
	HiddenColumns []bool
	Truncated     bool // it has too many rows, and these are the first
}

// A Row is one row of a sheet. A formula with no stored value appears as its own text, "=A1+1".
type Row struct {
	Number int
	Hidden bool // by hand or by a filter
	Cells  []string
	// Doubts has an entry for each cell, or is nil if there are none.
	Doubts []Doubt
}

// A Doubt is what may keep a cell's number from meaning what it says.
type Doubt struct {
	Unit        string // a word that its format writes beside it, and that is no unit we know
	ZeroFormula bool   // it is a formula that holds 0, and may never have been computed
	// UncheckedZero is set for such a formula if most others in its column do have values.
	UncheckedZero bool
}

// Is reports whether a file is a zip archive, as xlsx is, or an older workbook.
func Is(data []byte) bool {
	return bytes.HasPrefix(data, []byte("PK\x03\x04")) || bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0"))
}

// A book is a workbook that is being read.
type book struct {
	parts map[string]*zip.File // by name, in lower case
	// These count what has been read, against the limits.
	bytesLeft        int64
	census           census
	cells, textBytes int
	maxRows          int // of a sheet that is read whole

	strings   []string
	formats   []numberFormat // by a cell's style
	epoch1904 bool
	// recalculates is set by programs that leave formulas for the spreadsheet to evaluate.
	recalculates bool
}

// Read returns a workbook's sheets. Of one that has more than maxRows filled rows, it reads only the
// first few. Its errors can follow the file's name in a message.
func Read(data []byte, maxRows int) ([]Sheet, error) {
	if !bytes.HasPrefix(data, []byte("PK")) {
		return nil, errors.New("this is an .xls workbook, or has a password; save it as .xlsx or CSV, with no password")
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // nothing is written, so any path will do
		return nil, damaged(errors.New("the archive is truncated or damaged"))
	}
	b := &book{parts: map[string]*zip.File{}, bytesLeft: textfile.MaxBytes, maxRows: maxRows}
	for _, part := range archive.File {
		b.parts[strings.ToLower(strings.ReplaceAll(part.Name, `\`, "/"))] = part
	}
	for _, other := range [][2]string{
		{"content.xml", "an OpenDocument file (.ods)"}, {"xl/workbook.bin", "a binary workbook (.xlsb)"},
		{"index/document.iwa", "a Numbers file"}, {"word/document.xml", "a Word document"},
	} {
		if b.parts[other[0]] != nil {
			return nil, fmt.Errorf("this is %s, which fathom does not read; save the table as .xlsx or CSV", other[1])
		}
	}
	if b.parts["_rels/.rels"] == nil {
		return nil, errors.New("this is a zip archive, but not a workbook; unpack it, and name a file from it")
	}
	sheets, err := b.read()
	if _, tooLarge := errors.AsType[limitError](err); err != nil && !tooLarge {
		return nil, damaged(err)
	}
	return sheets, err
}

func damaged(cause error) error {
	return fmt.Errorf("this cannot be read as an .xlsx workbook: %w; save it again, as .xlsx or CSV", cause)
}

// A flag is an XML boolean.
type flag string

func (f flag) isSet() bool { return f == "1" || f == "true" }

type workbookXML struct {
	Properties struct {
		Date1904 flag `xml:"date1904,attr"`
	} `xml:"workbookPr"`
	Calculation struct {
		OnLoad flag `xml:"fullCalcOnLoad,attr"`
	} `xml:"calcPr"`
	Sheets []struct {
		Name  string `xml:"name,attr"`
		State string `xml:"state,attr"`
		ID    string `xml:"id,attr"`
	} `xml:"sheets>sheet"`
}

func (b *book) read() ([]Sheet, error) {
	top, err := b.relations("")
	if err != nil {
		return nil, err
	}
	main := top.ofType("officeDocument")
	var contents workbookXML
	if err := b.unmarshal(main, &contents); err != nil {
		return nil, err
	}
	b.epoch1904, b.recalculates = contents.Properties.Date1904.isSet(), contents.Calculation.OnLoad.isSet()
	related, err := b.relations(main)
	if err != nil {
		return nil, err
	}
	if err := b.readStrings(related.ofType("sharedStrings")); err != nil {
		return nil, err
	}
	if err := b.readFormats(related.ofType("styles")); err != nil {
		return nil, err
	}
	sheets := make([]Sheet, len(contents.Sheets))
	for i, listed := range contents.Sheets {
		if listed.State != "" && listed.State != "visible" {
			sheets[i] = Sheet{Name: listed.Name, Hidden: true}
			continue
		}
		sheets[i], err = b.readSheet(related.withID(listed.ID))
		if err != nil {
			return nil, fmt.Errorf("in the sheet %s, %w", textfile.Quote(listed.Name), err)
		}
		sheets[i].Name = listed.Name
	}
	return sheets, nil
}

// relations lead from one part of the archive to others.
type relations []struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:"Type,attr"`
	Target string `xml:"Target,attr"`
}

func (b *book) relations(from string) (relations, error) {
	folder, name := path.Split(from)
	var list struct {
		All relations `xml:"Relationship"`
	}
	err := b.unmarshal(folder+"_rels/"+name+".rels", &list)
	for i, relation := range list.All {
		target, absolute := strings.CutPrefix(relation.Target, "/")
		if !absolute {
			target = path.Join(folder, target)
		}
		list.All[i].Target = target
	}
	return list.All, err
}

func (all relations) ofType(kind string) string {
	for _, relation := range all {
		if path.Base(relation.Type) == kind {
			return relation.Target
		}
	}
	return ""
}

func (all relations) withID(id string) string {
	for _, relation := range all {
		if relation.ID == id {
			return relation.Target
		}
	}
	return ""
}
