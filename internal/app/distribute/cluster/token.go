package cluster

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"time"
)

// tokenLifetime is how long a saved token is sure to be kept.
const tokenLifetime = 180 * 24 * time.Hour

// tokenFile returns the file for the last token that this user generated for an address. Workers that
// still wait there have that token. It is kept apart from the checkpoint, which users pass around.
func tokenFile(address string) (string, error) {
	cache, err := os.UserCacheDir()
	hash := sha256.Sum256([]byte(address))
	return filepath.Join(cache, "fathom", "tokens", fmt.Sprintf("%x", hash[:16])), err
}

// SaveToken stores a generated token where only this user can read it, for [SavedToken]. It deletes
// the tokens that are older than tokenLifetime.
func SaveToken(address, token string) error {
	path, err := tokenFile(address)
	if err != nil {
		return err
	}
	folder := filepath.Dir(path)
	if err := os.MkdirAll(folder, 0o700); err != nil {
		return err
	}
	entries, _ := os.ReadDir(folder)
	for _, entry := range entries {
		if isOlderThan(entry, tokenLifetime) {
			_ = os.Remove(filepath.Join(folder, entry.Name())) // or the next run tries again
		}
	}
	return os.WriteFile(path, []byte(token), 0o600)
}

// SavedToken returns the token that was last saved for an address, or "" if there is none.
func SavedToken(address string) string {
	path, err := tokenFile(address)
	if err != nil {
		return ""
	}
	token, _ := os.ReadFile(path)
	return string(token)
}
