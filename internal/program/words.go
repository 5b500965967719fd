package program

import (
	"errors"
	"fmt"
	"runtime"
	"strings"
)

// Split divides a command into words as a POSIX shell would, by blanks, quotes and backslashes. Nothing is
// expanded. On Windows a backslash is an ordinary character, since paths have them.
func Split(command string) (words []string, err error) {
	var word strings.Builder
	var quote rune
	var inWord, escaped bool
	for _, r := range command {
		switch {
		case escaped:
			if escaped = false; quote == '"' && !strings.ContainsRune("\"\\$`", r) {
				word.WriteByte('\\')
			}
			word.WriteRune(r)
		case r == '\\' && quote != '\'' && runtime.GOOS != "windows":
			inWord, escaped = true, true
		case quote != 0 && r == quote:
			quote = 0
		case quote != 0:
			word.WriteRune(r)
		case r == '"' || r == '\'':
			inWord, quote = true, r
		case strings.ContainsRune("|&;<>", r):
			return nil, fmt.Errorf("it runs without a shell, so %q has no meaning; quote it, or use sh -c", r)
		case !strings.ContainsRune(" \t\r\n", r):
			inWord = true
			word.WriteRune(r)
		case inWord:
			words, inWord = append(words, word.String()), false
			word.Reset()
		}
	}
	switch {
	case quote != 0:
		return nil, fmt.Errorf("a %c is not closed", quote)
	case escaped:
		return nil, errors.New("it ends in a backslash")
	case inWord:
		words = append(words, word.String())
	case len(words) == 0:
		return nil, errors.New("expected a command, such as 'python3 model.py'")
	}
	return words, nil
}
