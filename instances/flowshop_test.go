package instances_test

import (
	"crypto/sha256"
	"fmt"
	"strings"
	"testing"

	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/models/flowshop"
)

const captioned = "number of jobs, number of machines, initial seed, upper bound and lower bound :\n 3 2 873654221 " +
	"20 18\nprocessing times :\n"

func TestFlowshopLayouts(t *testing.T) {
	const json = `{"problem": "flowshop", "times": [[1, 4], [2, 5], [3, 0]]}`
	wantSame(t, json, map[string]string{
		"JSON":             json,
		"Taillard":         "3 2\n1 2 3\n4 5 0\n",
		"captioned":        captioned + "1 2 3\n4 5 0\n",
		"one line":         "3 2 1 2 3 4 5 0",
		"commas":           "3,2\n1,2,3\n4,5,0",
		"decimal commas":   "3;2\n1,0;2,0;3,0\n4;5;0",
		"comments":         "# mine\n3 2\n1 2 3 # first\n4 5 0",
		"VRF":              "3 2\n0 1 1 4\n0 2 1 5\n0 3 1 0\n",
		"machines from 1":  "3 2\n1 1 2 4\n1 2 2 5\n1 3 2 0\n",
		"under a headline": "my shop\n3 2\n0 1 1 4\n0 2 1 5\n0 3 1 0\n",
	})
}

func TestBadFlowshops(t *testing.T) {
	wantErrors(t, map[string]string{
		"3 2\n1 2 3\n4 5\n":                                  "3: machine 2 has 2 numbers",
		"3 2\n1 2 3\n":                                       "2: the times end early",
		"3 2\n1 2 3\n4 5 6\n7\n":                             "4: there are more numbers",
		"3 2\n1 2 3\n4 x 6\n":                                `3: "x" is not a number`,
		"3 2\n1 2 3\n4 -5 6\n":                               "3: -5 is negative",
		"3 2\n1 2 3\n4 1.234 6\n":                            `3: "1.234" could be a decimal`,
		"3 2\n1 2\n3 4\n5 6\n":                               "2: there are 3 rows of 2 times",
		"0 2\n1\n":                                           "1: a flow shop cannot have 0 jobs",
		"2 2\n0 1 1 4\n1 2 0 5\n":                            "1: this looks like a job shop",
		"1 1\n99999999999999999999\n":                        `2: "99999999999999999999" is too large`,
		"2 1\n4000000000000000000 1\n":                       "1: the times are so large",
		"{\"problem\":\"flowshop\",\"times\":[[1,2],\n[3]]}": "2: job 2 has 1 time",
		"{\"problem\":\"flowshop\",\"times\":[[1]],\n\"job_names\":[1,2]}": "2: there are 2 job names for 1 job",
	})
}

func TestIndexPicksFromACaptionedFile(t *testing.T) {
	text := captioned + "1 2 3\n4 5 6\n" + captioned + "7 8 9\n1 1 1\n"
	if second, err := read(text, instances.Options{Index: 2}); err != nil ||
		!strings.Contains(native(t, second), "[7,1]") {
		t.Errorf("the second instance: %v", err)
	}
	for _, index := range []int{0, 3} {
		if _, err := read(text, instances.Options{Index: index}); err == nil ||
			!strings.Contains(err.Error(), "--index, from 1 to 2") {
			t.Errorf("index %d: %v", index, err)
		}
	}
}

func TestTaillardBuiltinsEqualHisFiles(t *testing.T) {
	if text := native(t, load(t, "ta001")); !strings.Contains(text, "[54,79,16,66,58]") {
		t.Errorf("ta001 is %s", text)
	}
	// Each hash is of the times in ten of the published files, from that number on, by job and then machine.
	for first, want := range map[int]string{
		1:  "f8dd5990fa686847f061b4d33199a0a5d216d922f16baddddd5fb0ac2427c6a1",
		11: "055de55d2c1bf2a8fba7b1a60139d086dd0e69c5da3f407b8c97108747203028",
		21: "35b44efa54b5a26e4d02f0c0cc0246a2ff8ca4ca440d0791fc9716aab9159817",
	} {
		sum := sha256.New()
		for number := first; number < first+10; number++ {
			sum.Write(fmt.Append(nil, load(t, fmt.Sprintf("ta%03d", number)).(*flowshop.Instance).Times()))
		}
		if got := fmt.Sprintf("%x", sum.Sum(nil)); got != want {
			t.Errorf("ta%03d to ta%03d differ from their files", first, first+9)
		}
	}
}
