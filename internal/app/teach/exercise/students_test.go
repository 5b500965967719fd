package exercise

import (
	"cmp"
	"fmt"
	"strings"
	"testing"

	"github.com/fathom/fathom/internal/input/textfile"
)

func TestReadingStudents(t *testing.T) {
	var crowd strings.Builder
	for i := range MaxStudents + 1 {
		fmt.Fprintln(&crowd, i)
	}
	for _, c := range []struct{ text, names, message string }{
		{"\ufeffAda  King \r\n\r\nZoe\u0308\r\n", "Ada King|Zoë", ""},
		{"Name\n\"King, Ada\",,\n,,\nOkri, Ben\n\"Al\" Khwarizmi", `King, Ada|Okri, Ben|"Al" Khwarizmi`, ""},
		{"id;First name;Surname\n1;Ada;King\n2;Ben", "Ada King|Ben", ""},
		{"Class 2b\n\nstudent\nAda", "Ada", "f:3: this is the header"},
		{"name,id\nKing, Ada,1", "", "f:2: this row has 3 cells"},
		{"name,id\n\"Ada\nKing\",1", "", "f:2: a quote is not closed"},
		{"1,Ada\n2,Ben", "1,Ada|2,Ben", "each whole line is taken for a name"},
		{"Ada\nTotal", "Ada", "f:2: this row is a total"},
		{"id,name\n1,Ada\nSum,1\ntotal,", "Ada", "f:4: this row is a total"},
		{"Ada\nSuma", "Ada|Suma", `f:2: "Suma" is taken for a student`},
		{"name,id\n,1", "", "f:2: this row has no name"},
		{"Ada\nBen\nAda", "", `f:3: "Ada" is on line 1 too`},
		{"name\n\n", "", "it has no names"},
		{strings.Repeat("a", 201), "", "too long for a name"},
		{crowd.String(), "", "f:2001: there are over 2000 names"},
	} {
		file := must(textfile.Decode("f", []byte(c.text)))
		list, err := ReadStudents(file)
		var students []string
		for _, student := range cmp.Or(list, &ClassList{}).Students {
			students = append(students, student.Name)
		}
		message := strings.Join(file.Notes, "\n")
		if err != nil {
			message = err.Error()
		}
		wrong := !strings.Contains(message, c.message) || c.message == "" && message != ""
		if wrong || strings.Join(students, "|") != c.names {
			t.Errorf("%.60q gives %q and %q", c.text, students, message)
		}
	}
}

func TestFolderNames(t *testing.T) {
	for name, want := range map[string]string{
		"King, Ada": "007-king-ada", "../../x": "007-x", "": "007", `C:\*?`: "007-c", "李 雷": "007-李-雷",
		strings.Repeat("é", 99): "007-" + strings.Repeat("é", 36),
	} {
		if got := FolderName(6, 120, name); got != want {
			t.Errorf("%q gives %q", name, got)
		}
	}
}
