package cli

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"

	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/input/table"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui"
)

// loadOrAsk is load, but on the dashboard it asks what the reader cannot tell, and then prints the
// flags that would have said the same. It reports whether it asked.
func (j *job) loadOrAsk(source string) (instance models.Instance, asked bool, err error) {
	if !j.watched || j.instance != nil {
		instance, err = j.load(j.streams, source)
		return instance, false, err
	}
	load, err := repeatableLoad(source, j.streams.In)
	if err != nil {
		return nil, false, err
	}
	// Signals are caught only once there is a screen to restore, so that they still end a long read.
	instance, err = load(j.input)
	if !isQuestion(err) {
		return instance, false, err
	}
	ctx, stop := catchSignals()
	defer stop()
	instance, j.input, err = tui.Ask(ctx, load, j.input, j.ascii)
	if err != nil {
		return nil, true, err
	}
	advice := "fathom: these flags say the same, so that it need not ask: " + format.Text(j.input.Flags()) + "\n"
	_ = write(j.streams.Err, advice) // a log that fails must not lose the result
	return instance, true, nil
}

func isQuestion(err error) bool {
	_, asks := errors.AsType[*table.Question](err)
	return asks
}

// repeatableLoad keeps the bytes of stdin or of a pipe, which can be read only once.
func repeatableLoad(source string, stdin io.Reader) (func(instances.Options) (models.Instance, error), error) {
	var data []byte
	if info, err := os.Stat(source); source == "-" || err == nil && info.Mode()&fs.ModeNamedPipe != 0 {
		_, data, err = textfile.Bytes(source, stdin)
		if err != nil {
			return nil, err
		}
		source = "-"
	}
	return func(options instances.Options) (models.Instance, error) {
		return instances.Load(source, bytes.NewReader(data), options)
	}, nil
}
