package cluster

import (
	"encoding/json"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// Protocol 1 queued its loans in JetStream. A coordinator that was killed left the stream on a site's
// server, or the embedded server's folder in the temporary directory. This file removes both.

const (
	oldQueueKind    = kind("parts")
	oldFolderPrefix = "fathom-nats-"
	jetStreamAPI    = "$JS.API."
)

// deleteOldStream deletes the stream of this search's name, which no other coordinator may be using.
// It calls JetStream only if that stream has acknowledged a message, since a login may not be allowed to.
func (l *link) deleteOldStream() {
	name := "FATHOM_" + l.address.search
	if l.send(l.subject(oldQueueKind), l.inbox, nil) != nil {
		return
	}
	for timeout := time.After(time.Second / 5); ; {
		select {
		case <-timeout:
			return
		case reply := <-l.replies:
			var ack struct{ Stream string }
			if json.Unmarshal(reply.Data, &ack) == nil && ack.Stream == name {
				_ = l.send(jetStreamAPI+"STREAM.DELETE."+name, l.inbox, nil) // or the next coordinator tries
				return
			}
			if isNoSubscriber(reply) {
				return
			}
		}
	}
}

// removeOldFolders removes the folders that are over a day old. It never removes a file: the stream
// was in memory, so they hold only empty folders.
func removeOldFolders() {
	entries, _ := os.ReadDir(os.TempDir())
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), oldFolderPrefix) || !isOlderThan(entry, 24*time.Hour) {
			continue
		}
		var folders []string
		root := filepath.Join(os.TempDir(), entry.Name())
		_ = filepath.WalkDir(root, func(path string, e fs.DirEntry, err error) error {
			if err == nil && e.IsDir() {
				folders = append(folders, path)
			}
			return err
		})
		for _, folder := range slices.Backward(folders) {
			_ = os.Remove(folder) // this fails if it has a file, or is another user's
		}
	}
}

func isOlderThan(entry fs.DirEntry, age time.Duration) bool {
	info, err := entry.Info()
	return err == nil && time.Since(info.ModTime()) > age
}
