// Release builds an archive of fathom for each platform, and a file of their checksums.
//
//	go run ./tools/release [-out dist] [linux/amd64 ...]
package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

var allPlatforms = []string{
	"linux/amd64", "linux/arm64", "darwin/amd64", "darwin/arm64", "windows/amd64", "windows/arm64",
}

func main() {
	out := flag.String("out", "dist", "the `folder` for the archives")
	flag.Parse()
	platforms := flag.Args()
	if len(platforms) == 0 {
		platforms = allPlatforms
	}
	if err := release(*out, platforms); err != nil {
		log.Fatal(err)
	}
}

func release(out string, platforms []string) error {
	if err := os.MkdirAll(out, 0o777); err != nil {
		return err
	}
	var sums []byte
	for _, platform := range platforms {
		system, processor, _ := strings.Cut(platform, "/")
		name, data, err := build(system, processor)
		if err != nil {
			return fmt.Errorf("%s: %w", platform, err)
		}
		if err := os.WriteFile(filepath.Join(out, name), data, 0o666); err != nil {
			return err
		}
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(data), name)
		fmt.Println(filepath.Join(out, name))
	}
	return os.WriteFile(filepath.Join(out, "SHA256SUMS"), sums, 0o666)
}

// goCommand returns a run of the go command that targets a platform.
func goCommand(system, processor string, args ...string) *exec.Cmd {
	command := exec.Command("go", args...)
	command.Env = append(os.Environ(), "GOOS="+system, "GOARCH="+processor, "CGO_ENABLED=0")
	command.Stderr = os.Stderr
	return command
}

// build returns an archive of one folder, with the program, the manual, the examples and the licence notices.
func build(system, processor string) (name string, archive []byte, err error) {
	stage, err := os.MkdirTemp("", "fathom")
	if err != nil {
		return "", nil, err
	}
	defer func() { _ = os.RemoveAll(stage) }()
	name = fmt.Sprintf("fathom-%s-%s", system, processor)
	folder := filepath.Join(stage, name)
	notices, err := thirdPartyNotices(system, processor)
	if err != nil {
		return "", nil, err
	}
	compile := goCommand(system, processor,
		"build", "-ldflags=-s -w", "-trimpath", "-o", folder+string(filepath.Separator), ".")
	if err := compile.Run(); err != nil {
		return "", nil, err
	}
	readme, err := os.ReadFile("README.md")
	if err := errors.Join(err, os.WriteFile(filepath.Join(folder, "README.md"), readme, 0o666),
		os.WriteFile(filepath.Join(folder, noticesFile), notices, 0o666),
		os.CopyFS(filepath.Join(folder, "docs"), os.DirFS("docs")),
		os.CopyFS(filepath.Join(folder, "examples"), os.DirFS("examples"))); err != nil {
		return "", nil, err
	}
	var packed bytes.Buffer
	extension, pack := ".tar.gz", packTar
	if system == "windows" {
		extension, pack = ".zip", packZip
	}
	err = pack(&packed, os.DirFS(stage))
	return name + extension, packed.Bytes(), err
}

func packZip(w io.Writer, files fs.FS) error {
	archive := zip.NewWriter(w)
	return errors.Join(archive.AddFS(files), archive.Close())
}

// packTar sets the modes itself, since a program that is built on Windows has no execute permission to copy.
// It also leaves out the builder's user name.
func packTar(w io.Writer, files fs.FS) error {
	compressed := gzip.NewWriter(w)
	archive := tar.NewWriter(compressed)
	err := fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		data, err := fs.ReadFile(files, name)
		if err != nil {
			return err
		}
		header := &tar.Header{Name: name, Size: int64(len(data)), Mode: 0o644, ModTime: time.Now()}
		if entry.Name() == "fathom" || bytes.HasPrefix(data, []byte("#!")) {
			header.Mode = 0o755
		}
		if err := archive.WriteHeader(header); err != nil {
			return err
		}
		_, err = archive.Write(data)
		return err
	})
	return errors.Join(err, archive.Close(), compressed.Close())
}
