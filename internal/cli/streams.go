package cli

import (
	"io"

	"github.com/fathom/fathom/internal/app/process/locale"
	"github.com/fathom/fathom/models"
)

// An asciiStream is an output stream in a locale that is not UTF-8. [write] spells the symbols in its
// text for people in ASCII, while data that is written to it directly stays as it is.
type asciiStream struct {
	io.Writer
	speller *locale.Speller
	quotes  bool // what it has in quotation marks is from the user's files
}

// inLocale returns the streams that suit the locale, for a command line.
func (s Streams) inLocale(args []string) Streams {
	if !locale.IsUTF8() {
		speller := new(locale.Speller)
		speller.Keep(args...)
		s.Out, s.Err = asciiStream{s.Out, speller, false}, asciiStream{s.Err, speller, true}
	}
	return s
}

// keepNames stops both output streams from spelling an instance's names in ASCII.
func keepNames(w io.Writer, instance models.Instance) {
	if stream, ok := w.(asciiStream); ok {
		stream.speller.KeepLabels(instance.Labels())
	}
}

// write prints text for people.
func write(w io.Writer, text string) error {
	if stream, ok := w.(asciiStream); ok {
		if stream.quotes {
			stream.speller.KeepQuoted(text)
		}
		text = stream.speller.Spell(text)
	}
	return writeData(w, text)
}

// writeData prints the contents of a file, which no locale changes.
func writeData(w io.Writer, text string) error {
	_, err := io.WriteString(w, text)
	return err
}
