package program

import (
	"errors"
	"fmt"
	"runtime"
	"strings"
)

const onWindows = runtime.GOOS == "windows"

// Split divides a command into words as a POSIX shell would, by blanks, quotes and backslashes. Nothing is
// expanded. On Windows a backslash is an ordinary character, since paths have them.
func Split(command string) (words []string, err error) {
	var word strings.Builder
	var quote rune
	var inWord, escaped bool
	shell := "sh -c"
	if onWindows {
		shell = "cmd /c"
	}
	for _, r := range command {
		switch {
		case escaped:
			if escaped = false; quote == '"' && !strings.ContainsRune("\"\\$`", r) {
				word.WriteByte('\\')
			}
			word.WriteRune(r)
		case r == '\\' && quote != '\'' && !onWindows:
			inWord, escaped = true, true
		case quote != 0 && r == quote:
			quote = 0
		case quote != 0:
			word.WriteRune(r)
		case r == '"' || r == '\'':
			inWord, quote = true, r
		case strings.ContainsRune("|&;<>", r):
			return nil, fmt.Errorf("it runs without a shell, so %q has no meaning; quote it, or use %s", r, shell)
		case !strings.ContainsRune(" \t\r\n", r):
			inWord = true
			word.WriteRune(r)
		case inWord:
			words, inWord = append(words, word.String()), false
			word.Reset()
		}
	}
	switch {
	case quote == '\'' && onWindows:
		return nil, errors.New("a ' is not closed. Command Prompt needs double quotes around the command")
	case quote != 0:
		return nil, fmt.Errorf("a %c is not closed", quote)
	case escaped:
		return nil, errors.New("it ends in a backslash")
	case inWord:
		words = append(words, word.String())
	case len(words) == 0:
		return nil, fmt.Errorf("expected a command, such as %s", ShellQuote(Python()+" model.py"))
	}
	return words, nil
}

// special has the characters that need quotes, for [Split] or for a shell.
const special = " \t\r\n'\"\\$`|&;<>()*?[]{}#~!"

// Join returns a command that [Split] divides into words, on any system.
func Join(words []string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = singleQuote(word)
	}
	return strings.Join(quoted, " ")
}

func singleQuote(word string) string {
	if word != "" && !strings.ContainsAny(word, special) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'"'"'`) + "'"
}

// ShellQuote writes a word for the user to paste into this system's shell.
func ShellQuote(word string) string {
	if onWindows && strings.ContainsAny(word, special) { // Command Prompt has no single quotes
		return `"` + strings.ReplaceAll(word, `"`, `\"`) + `"`
	}
	return singleQuote(word)
}
