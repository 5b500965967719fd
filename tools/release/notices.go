package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

const noticesFile = "THIRD-PARTY-NOTICES.txt"

var (
	licenceName = regexp.MustCompile(`(?i)^(licen[cs]e|copying|unlicense)([-.].*)?$`)
	// Apache-2.0 requires a NOTICE file to be passed on with the licence.
	noticeName = regexp.MustCompile(`(?i)^(notice|patents)(\.txt|\.md)?$`)
)

// licenceInReadme has the modules that have no licence file, but name their licence and author in README.md.
// The version is part of the key, so that an upgrade is checked again.
var licenceInReadme = map[string]string{"github.com/mattn/go-localereader v0.0.1": mitLicence}

const mitLicence = `Permission is hereby granted, free of charge, to any person obtaining a copy of
this software and associated documentation files (the "Software"), to deal in
the Software without restriction, including without limitation the rights to
use, copy, modify, merge, publish, distribute, sublicense, and/or sell copies of
the Software, and to permit persons to whom the Software is furnished to do so,
subject to the following conditions:

The above copyright notice and this permission notice shall be included in all
copies or substantial portions of the Software.

THE SOFTWARE IS PROVIDED "AS IS", WITHOUT WARRANTY OF ANY KIND, EXPRESS OR
IMPLIED, INCLUDING BUT NOT LIMITED TO THE WARRANTIES OF MERCHANTABILITY, FITNESS
FOR A PARTICULAR PURPOSE AND NONINFRINGEMENT. IN NO EVENT SHALL THE AUTHORS OR
COPYRIGHT HOLDERS BE LIABLE FOR ANY CLAIM, DAMAGES OR OTHER LIABILITY, WHETHER
IN AN ACTION OF CONTRACT, TORT OR OTHERWISE, ARISING FROM, OUT OF OR IN
CONNECTION WITH THE SOFTWARE OR THE USE OR OTHER DEALINGS IN THE SOFTWARE.
`

// A component is third-party code that is linked into the program: a module, or Go's runtime and library.
type component struct {
	name     string   // with its version
	root     string   // its folder
	packages []string // the folders of its linked packages, which may have licences of their own
}

// thirdPartyNotices returns the licences of everything that is linked into the program for a platform.
func thirdPartyNotices(system, processor string) ([]byte, error) {
	toolchain, err := goComponent(system, processor)
	if err != nil {
		return nil, err
	}
	modules, err := linkedModules(system, processor)
	if err != nil {
		return nil, err
	}
	text := fmt.Appendf(nil, "fathom for %s/%s contains the following software, under the terms that follow "+
		"each name.\nThese terms do not apply to fathom's own code.\n", system, processor)
	for _, c := range append([]component{toolchain}, modules...) {
		notices, err := c.notices()
		if err != nil {
			return nil, fmt.Errorf("%s: %w", c.name, err)
		}
		text = fmt.Appendf(text, "\n%s\n%s\n%[1]s\n%[3]s", strings.Repeat("=", 80), c.name, notices)
	}
	return text, nil
}

func goComponent(system, processor string) (component, error) {
	output, err := goCommand(system, processor, "env", "-json", "GOROOT", "GOVERSION").Output()
	if err != nil {
		return component{}, err
	}
	var env struct{ GOROOT, GOVERSION string }
	if err := json.Unmarshal(output, &env); err != nil {
		return component{}, err
	}
	root := env.GOROOT
	if filepath.Base(root) == "libexec" { // Homebrew keeps the licence in the folder above
		root = filepath.Dir(root)
	}
	return component{name: "The Go runtime and standard library, " + env.GOVERSION, root: root}, nil
}

// linkedModules returns the modules that the program imports on a platform, sorted by name. go.mod also
// has modules that only tests, tools or other platforms need.
func linkedModules(system, processor string) (sorted []component, err error) {
	output, err := goCommand(system, processor, "list", "-deps", "-json=Dir,Module", ".").Output()
	if err != nil {
		return nil, err
	}
	modules := map[string]component{}
	for decoder := json.NewDecoder(bytes.NewReader(output)); decoder.More(); {
		var p struct {
			Dir    string
			Module *struct {
				Path, Version, Dir string
				Main               bool
			}
		}
		if err := decoder.Decode(&p); err != nil {
			return nil, err
		}
		if p.Module != nil && !p.Module.Main {
			name := p.Module.Path + " " + p.Module.Version
			modules[name] = component{name, p.Module.Dir, append(modules[name].packages, p.Dir)}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(modules)) {
		sorted = append(sorted, modules[name])
	}
	return sorted, nil
}

// notices returns the text of the component's licence and notice files, or an error if its root has no licence.
func (c component) notices() (text []byte, err error) {
	licensed := false
	for _, folder := range c.folders() {
		entries, err := os.ReadDir(folder)
		if err != nil {
			return nil, err
		}
		for _, entry := range entries {
			isLicence := licenceName.MatchString(entry.Name()) && filepath.Ext(entry.Name()) != ".go"
			if entry.IsDir() || !isLicence && !noticeName.MatchString(entry.Name()) {
				continue
			}
			if text, err = c.appendFile(text, filepath.Join(folder, entry.Name())); err != nil {
				return nil, err
			}
			licensed = licensed || isLicence && folder == c.root
		}
	}
	if licensed {
		return text, nil
	}
	licence, ok := licenceInReadme[c.name]
	if !ok {
		return nil, fmt.Errorf("there is no licence file in %s", c.root)
	}
	text, err = c.appendFile(text, filepath.Join(c.root, "README.md"))
	return fmt.Appendf(text, "\n--- The standard text of the licence that README.md names ---\n\n%s", licence), err
}

// folders returns the root, and every folder between it and a linked package, sorted.
func (c component) folders() []string {
	folders := []string{c.root}
	for _, folder := range c.packages {
		for ; len(folder) > len(c.root); folder = filepath.Dir(folder) {
			folders = append(folders, folder)
		}
	}
	slices.Sort(folders)
	return slices.Compact(folders)
}

func (c component) appendFile(text []byte, path string) ([]byte, error) {
	data, err := os.ReadFile(path)
	name := filepath.ToSlash(path[len(c.root)+1:])
	return fmt.Appendf(text, "\n--- %s ---\n\n%s\n", name, bytes.TrimRight(data, "\r\n")), err
}
