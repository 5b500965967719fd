package main

import (
	"os"
	"strings"
	"testing"
	"testing/fstest"
)

func TestEachPlatformHasItsOwnFaults(t *testing.T) {
	module := t.TempDir()
	err := os.CopyFS(module, fstest.MapFS{
		"go.mod":       {Data: []byte("module sample\n")},
		"a.go":         {Data: []byte("package a\nimport \"math/bits\"\nvar _ = bits.Len(1)\n")},
		"a_windows.go": {Data: []byte("package a\nfunc f() { missing() }\n")},
		"a_arm64.go":   {Data: []byte("package a\nfunc kernel()\n")},
	})
	if err != nil {
		t.Fatal(err)
	}
	if err := checkPlatform(module, "darwin/amd64"); err != nil {
		t.Error(err)
	}
	for platform, want := range map[string]string{
		"windows/amd64": "undefined: missing", "linux/arm64": "missing function body",
	} {
		if err := checkPlatform(module, platform); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", platform, err)
		}
	}
}
