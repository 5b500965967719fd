// Typecheck finds the compile errors of other platforms without compiling for them, which would take
// a minute each for the standard library alone. It reads only the declarations of our dependencies.
//
//	go run ./tools/typecheck darwin/arm64 windows/amd64
package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

func main() {
	log.SetFlags(0)
	for _, platform := range os.Args[1:] {
		if err := checkPlatform(".", platform); err != nil {
			log.Fatalf("%s: %v", platform, err)
		}
		fmt.Println("ok", platform)
	}
}

// A listed is a package as "go list" describes it.
type listed struct {
	ImportPath, Dir string
	GoFiles, SFiles []string
	ImportMap       map[string]string
	DepOnly         bool
}

func checkPlatform(module, platform string) error {
	system, processor, _ := strings.Cut(platform, "/")
	list := exec.Command("go", "list", "-deps", "-json=ImportPath,Dir,GoFiles,SFiles,ImportMap,DepOnly", "./...")
	list.Env = append(os.Environ(), "GOOS="+system, "GOARCH="+processor, "CGO_ENABLED=0")
	list.Dir, list.Stderr = module, os.Stderr
	output, err := list.Output()
	if err != nil {
		return err
	}
	checked := map[string]*types.Package{"unsafe": types.Unsafe}
	files := token.NewFileSet()
	// Each package is listed after those that it imports.
	for decoder := json.NewDecoder(bytes.NewReader(output)); decoder.More(); {
		var p listed
		if err := decoder.Decode(&p); err != nil {
			return err
		}
		if checked[p.ImportPath] != nil {
			continue
		}
		config := types.Config{
			Importer: importer{checked, p.ImportMap}, Sizes: types.SizesFor("gc", processor),
			IgnoreFuncBodies: p.DepOnly,
		}
		syntax, err := p.parse(files)
		if err != nil {
			return err
		}
		checked[p.ImportPath], err = config.Check(p.ImportPath, files, syntax, nil)
		if err != nil {
			return err
		}
	}
	return nil
}

// parse also finds a kernel that is declared for a processor that has no assembly, as go/types does not.
func (p listed) parse(files *token.FileSet) (syntax []*ast.File, err error) {
	for _, name := range p.GoFiles {
		file, err := parser.ParseFile(files, filepath.Join(p.Dir, name), nil, parser.SkipObjectResolution)
		if err != nil {
			return nil, err
		}
		for _, declaration := range file.Decls {
			function, ok := declaration.(*ast.FuncDecl)
			if ok && function.Body == nil && !p.DepOnly && len(p.SFiles) == 0 {
				return nil, fmt.Errorf("%s: missing function body", files.Position(function.Pos()))
			}
		}
		syntax = append(syntax, file)
	}
	return syntax, nil
}

type importer struct {
	checked map[string]*types.Package
	renamed map[string]string // the standard library's vendored packages
}

func (i importer) Import(path string) (*types.Package, error) {
	if vendored, ok := i.renamed[path]; ok {
		path = vendored
	}
	if p := i.checked[path]; p != nil {
		return p, nil
	}
	return nil, errors.New("it is not listed")
}
