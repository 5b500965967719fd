package cluster

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
)

// A released worker logs in with the token itself, and reads only Refusal and Wait before it joins.
func TestAReleasedWorkerIsToldThatItsVersionDiffers(t *testing.T) {
	l := openLab(t, Config{})
	conn, err := nats.Connect(l.Address().String(), nats.Token(access.Token), nats.Timeout(patience))
	check(t, err)
	defer conn.Close()
	released := signer{access.Token}
	for version, want := range map[string]string{"0.9": `it is version "0.9"`, access.Version: "with protocol 1"} {
		request := json.RawMessage(`{"Protocol":1,"Version":"` + version + `","Worker":"A","Name":"far","Threads":1}`)
		message, err := conn.Request("fathom.default.join", released.sign("join", request), patience)
		check(t, err)
		var reply struct{ Refusal string }
		if check(t, released.verify("reply", message.Data, &reply)); !strings.Contains(reply.Refusal, want) {
			t.Errorf("%q, want %s", reply.Refusal, want)
		}
	}
}

func TestAReleasedCoordinatorsRefusalIsUnderstood(t *testing.T) {
	site, released := startSite(t, "authorization {token: %q}", access.Token), signer{access.Token}
	conn, err := nats.Connect(site.ClientURL(), nats.Token(access.Token), nats.Timeout(patience))
	check(t, err)
	defer conn.Close()
	_, err = conn.Subscribe("fathom.default.join", func(request *nats.Msg) {
		_ = request.Respond(released.sign("reply", json.RawMessage(`{"Refusal":"it is too new","Wait":false}`)))
	})
	check(t, err)
	check(t, conn.Flush())
	config := siteConfig(t, "", site)
	wantError(t, (&lab{Coordinator: &Coordinator{config: config}}).worker("far", nil).Work(t.Context()), "too new")
}

func TestAReleasedCoordinatorsStreamIsDeleted(t *testing.T) {
	t.Parallel()
	site := startSite(t, `jetstream {store_dir: %q}
		authorization {users [
			{user: me, password: a}
			{user: limited, password: a, permissions {publish: "fathom.>"}}
		]}`, t.TempDir())
	conn, err := nats.Connect(site.ClientURL(), nats.UserInfo("me", "a"), nats.Timeout(patience))
	check(t, err)
	defer conn.Close()
	for name, subject := range map[string]string{"FATHOM_default": "fathom.default.parts", "FATHOM_other": "other"} {
		config := `{"name":"` + name + `","subjects":["` + subject + `"],"storage":"memory","retention":"workqueue"}`
		_, err = conn.Request("$JS.API.STREAM.CREATE."+name, []byte(config), patience)
		check(t, err)
	}
	streams := func() int {
		stored, err := site.Jsz(nil)
		check(t, err)
		return stored.Streams
	}
	limited := openLab(t, siteConfig(t, "limited:a@", site))
	if limited.solveWithWorker(); streams() != 2 || limited.link.failure() != nil {
		t.Fatalf("%d streams, %v", streams(), limited.link.failure())
	}
	limited.Close()
	limited.await("deletion", func() bool { // on a busy machine, a coordinator may miss the acknowledgement
		if c, err := Coordinate(siteConfig(t, "me:a@", site)); err == nil {
			c.Close()
		}
		return streams() == 1
	})
	_, err = conn.Request("other", nil, patience)
	check(t, err)
}

func TestAReleasedCoordinatorsFolderIsRemoved(t *testing.T) {
	temporary := t.TempDir()
	for _, variable := range []string{"TMPDIR", "TMP"} {
		t.Setenv(variable, temporary)
	}
	stays := map[string]bool{"fathom-nats-old": false, "fathom-nats-new": true, "fathom-nats-file": true, "other": true}
	for name := range stays {
		folder := filepath.Join(temporary, name)
		check(t, os.MkdirAll(filepath.Join(folder, "jetstream", "$G", "streams"), 0o700))
		if name == "fathom-nats-file" {
			check(t, os.WriteFile(filepath.Join(folder, "notes"), nil, 0o600))
		}
		if name != "fathom-nats-new" {
			check(t, os.Chtimes(folder, time.Time{}, time.Now().Add(-48*time.Hour)))
		}
	}
	openLab(t, Config{})
	for name, want := range stays {
		if _, err := os.Stat(filepath.Join(temporary, name)); (err == nil) != want {
			t.Errorf("%s: %v", name, err)
		}
	}
}
