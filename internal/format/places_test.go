package format

import "testing"

func TestPlacesWriteAndReadBack(t *testing.T) {
	for _, c := range []struct {
		denominator, value int64
		show, plain, json  string
	}{
		{1, -1234, "-1 234", "-1234", "-1234"},
		{4, 123450, "1 234.5", "1234.5", "1234.5"},
		{3, 43, "14.33", "14.333333", "14.3333333333333"},
		{60, -1, "-0.017", "-0.016667", "-0.0166666666667"},
		{60, 120, "2", "2", "2"},
		{604800, 1, "0.0000017", "0.0000017", "0.0000016534392"},
	} {
		p, ok := PlacesFor(c.denominator)
		if !ok || p.Show(c.value) != c.show || p.Plain(c.value) != c.plain || string(p.JSON(c.value)) != c.json {
			t.Errorf("%+v: got %s, %s and %s", c, p.Show(c.value), p.Plain(c.value), p.JSON(c.value))
		}
		for _, text := range []string{c.plain, c.json} {
			if got, err := p.Parse(text); got != c.value || err != nil {
				t.Errorf("%s reads back as %d (%v), not %d", text, got, err, c.value)
			}
		}
	}
}

func TestPlacesAddUpForAProduct(t *testing.T) {
	minutes, _ := PlacesFor(60)
	quarters, _ := PlacesFor(4)
	if got := (minutes + quarters + minutes).Scale(); got != 60*100*60 {
		t.Errorf("the scale is %d", got)
	}
	if _, ok := PlacesFor(11); ok {
		t.Error("elevenths have a scale")
	}
}

func TestParseRefusesWhatFallsBetweenSteps(t *testing.T) {
	thirds, _ := PlacesFor(3)
	for text, p := range map[string]Places{"0.5": 0, "0.25": 1, "0.3": thirds, "1e30": 0, "1/3": thirds} {
		if got, err := p.Parse(text); err == nil {
			t.Errorf("%s reads as %d", text, got)
		}
	}
}
