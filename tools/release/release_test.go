package main

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestNoticesCoverOnlyWhatIsLinked(t *testing.T) {
	t.Chdir("../..")
	text, err := thirdPartyNotices("windows", "amd64")
	check(t, err)
	for part, want := range map[string]bool{
		"The Go runtime": true, "The Go Authors": true, "nats-server/v2 v": true, "Apache License": true,
		"erikgeiser/coninput v": true, "Yasuhiro Matsumoto (a.k.a. mattn)": true, // only on Windows
		"creack/pty": false, "goleak": false, // only in tests and tools
	} {
		if bytes.Contains(text, []byte(part)) != want {
			t.Errorf("%q in the notices: want %v", part, want)
		}
	}
}

func TestAModuleNeedsALicenceAtItsRoot(t *testing.T) {
	root := t.TempDir()
	check(t, os.CopyFS(root, fstest.MapFS{
		"NOTICE": {Data: []byte("notice")}, "license.go": {Data: []byte("code")},
		"a/LICENSE.txt": {Data: []byte("nested")}, "a/b/b.go": {}, "unlinked/LICENSE": {Data: []byte("unlinked")},
	}))
	module := component{name: "m v1", root: root, packages: []string{filepath.Join(root, "a", "b")}}
	if _, err := module.notices(); err == nil || !strings.Contains(err.Error(), "no licence file") {
		t.Errorf("without a licence: %v", err)
	}
	check(t, os.WriteFile(filepath.Join(root, "COPYING"), []byte("terms"), 0o600))
	text, err := module.notices()
	const want = "--- COPYING --- terms --- NOTICE --- notice --- a/LICENSE.txt --- nested"
	if got := strings.Join(strings.Fields(string(text)), " "); err != nil || got != want {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestProgramsAreExecutableWhateverTheirModeOnDisk(t *testing.T) {
	var packed bytes.Buffer
	check(t, packTar(&packed, fstest.MapFS{"f/fathom": {}, "f/mark.py": {Data: []byte("#!")}, "f/README.md": {}}))
	unpacked, err := gzip.NewReader(&packed)
	check(t, err)
	modes, archive := map[string]int64{}, tar.NewReader(unpacked)
	for header, err := archive.Next(); err == nil; header, err = archive.Next() {
		modes[header.Name] = header.Mode
	}
	if !maps.Equal(modes, map[string]int64{"f/fathom": 0o755, "f/mark.py": 0o755, "f/README.md": 0o644}) {
		t.Errorf("got %v", modes)
	}
}
