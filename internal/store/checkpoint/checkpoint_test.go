package checkpoint

import (
	"crypto/sha256"
	"reflect"
	"testing"

	"github.com/fathom/fathom/engine"
)

func example(t testing.TB) (*Checkpoint, []byte) {
	c := &Checkpoint{
		Header{Problem: "flowshop", Instance: "two\nlines", Rules: []string{"neh"}, Best: []int32{1, 0}},
		engine.Frontier{
			Bound: 7,
			Steps: []engine.Step{{Move: 1 << 62}, {Parent: 1, Move: 3}},
			Nodes: []engine.OpenNode{{Path: 2, Bound: 9}},
		},
	}
	data, err := c.Encode()
	if err != nil {
		t.Fatal(err)
	}
	return c, data
}

func TestAnyDamageIsNoticed(t *testing.T) {
	want, data := example(t)
	if got, err := Decode(data); err != nil || !reflect.DeepEqual(got, want) {
		t.Fatalf("%+v, %v", got, err)
	}
	for at := range data {
		_, cut := Decode(data[:at])
		data[at] ^= 4
		if _, changed := Decode(data); cut == nil || changed == nil {
			t.Errorf("at byte %d: %v when cut, %v when changed", at, cut, changed)
		}
		data[at] ^= 4
	}
}

// FuzzDecode mends the checksum, or the fuzzer would get no further.
func FuzzDecode(f *testing.F) {
	_, data := example(f)
	f.Add(data[:len(data)-sha256.Size])
	f.Fuzz(func(t *testing.T, body []byte) {
		sum := sha256.Sum256(body)
		c, err := Decode(append(body[:len(body):len(body)], sum[:]...))
		if err != nil {
			return
		}
		data, _ := c.Encode()
		if again, err := Decode(data); err != nil || !reflect.DeepEqual(again.Frontier, c.Frontier) {
			t.Errorf("%+v reads back as %+v, %v", c, again, err)
		}
	})
}
