package lesson

import (
	"slices"
	"strconv"
	"strings"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format/pattern"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/models"
)

// A reader turns sections into a lesson.
type reader struct {
	lesson  Lesson
	folder  string             // of the file, where its instances are looked for
	search  *Search            // the latest
	begun   bool               // a page has begun it
	named   map[string]*Search // so far
	view    View               // of the latest page
	guessed models.Instance    // that for which an order was last asked
	given   models.Instance    // by the command line, or nil
}

// Read reads a lesson whose instance files are in a folder. An error names the file, the line and the cause.
func Read(file *textfile.File, folder string) (*Lesson, error) { return ReadFor(nil, file, folder) }

// ReadFor is [Read] with an instance, which may be nil, for a first search that names none.
func ReadFor(instance models.Instance, file *textfile.File, folder string) (*Lesson, error) {
	sections, err := split(file)
	if err != nil {
		return nil, err
	}
	r := &reader{given: instance, folder: folder, named: map[string]*Search{}, view: "instance"}
	for _, note := range file.Notes {
		r.lesson.Notes = append(r.lesson.Notes, file.Name+": "+note)
	}
	for i, s := range sections {
		if empty := slices.IndexFunc(s.entries, func(e *entry) bool { return e.value() == "" }); empty >= 0 {
			return nil, s.entries[empty].errorf("%q has no value", s.entries[empty].key)
		}
		switch {
		case s.kind == "":
			err = r.readHead(s)
		case s.kind == "page":
			err = r.readPage(s)
		case i == len(sections)-1 || sections[i+1].kind != "page":
			err = s.errorf("no [page] follows this [search]")
		default:
			err = r.readSearch(s)
		}
		if err != nil {
			return nil, err
		}
	}
	if len(r.lesson.Pages) == 0 {
		return nil, sections[0].errorf("the lesson has no [search] and no [page]")
	}
	return &r.lesson, nil
}

func (r *reader) readHead(s *section) error {
	if s.find("format") == nil {
		return s.errorf(`a lesson begins with "format: %s"`, Format)
	}
	if s.find("title") == nil {
		return s.errorf(`the lesson has no "title"`)
	}
	r.lesson.Title = s.find("title").value()
	return nil
}

func (r *reader) readPage(s *section) error {
	if r.search == nil {
		return s.errorf("a [search] must come before the first [page]")
	}
	page := &Page{Heading: s.label, place: s.place, View: r.view, Speed: defaultSpeed}
	if !r.begun {
		page.Search, r.begun = r.search, true
	}
	if e := s.find("ask"); e != nil {
		if err := r.readAsk(page, s, e); err != nil {
			return err
		}
	}
	for _, e := range s.entries {
		if err := r.readPageEntry(page, e); err != nil {
			return err
		}
	}
	if page.Ask == AskOrder {
		r.guessed = r.search.plan.Instance
	}
	if e := s.find("answer"); page.Ask == AskChoice && !slices.Contains(page.choices, e.value()) {
		return e.errorf("the answer %s is not one of the choices", textfile.Quote(e.value()))
	}
	wordsItself := page.Ask == AskPrune || page.Ask == AskBound || page.Ask == AskNext
	if !wordsItself && page.say.empty() {
		return s.errorf(`the page has nothing to "say"`)
	}
	r.view, r.lesson.Pages = page.View, append(r.lesson.Pages, page)
	return nil
}

// readAsk makes sure that the page has what its question needs, and the search can serve it.
func (r *reader) readAsk(page *Page, s *section, e *entry) (err error) {
	if strings.EqualFold(e.value(), "cut") { // its name in the first release
		page.Ask = AskPrune
	} else if page.Ask, err = oneOf(e, asks); err != nil {
		return err
	}
	_, starts := r.search.plan.Instance.(models.Starter)
	switch {
	case page.Ask == AskChoice && s.find("choices") == nil:
		return e.errorf(`a choice needs "choices"`)
	case (page.Ask == AskChoice || page.Ask == AskNumber) && s.find("answer") == nil:
		return e.errorf(`a %s needs an "answer"`, page.Ask)
	case (page.Ask == AskNext || page.Ask == AskPicks) && r.search.plan.Config.Settings.Threads > 1:
		return e.errorf("%q needs a search on one thread", page.Ask)
	case page.Ask == AskOrder && !starts:
		return e.errorf("a search of this problem cannot start from an order")
	}
	return nil
}

func (r *reader) readPageEntry(page *Page, e *entry) (err error) {
	// What is said after an order is asked for may refer to it.
	after := *r
	if page.Ask == AskOrder {
		after.guessed = r.search.plan.Instance
	}
	switch e.key {
	case "view":
		page.View, err = oneOf(e, views)
	case "until":
		page.until, err = readUntil(e)
	case "speed":
		if page.Speed = engine.FullSpeed; !strings.EqualFold(e.value(), "full") {
			page.Speed, err = e.count(1_000_000)
		}
	case "node":
		page.node = e.value()
	case "say":
		page.say, err = r.readTemplate(e)
	case "then":
		if page.Ask == "" {
			return e.errorf(`"then" is said after an answer, and this page has no "ask"`)
		}
		page.then, err = after.readTemplate(e)
	case "hide":
		err = readHide(page, e)
	case "choices":
		err = readChoices(page, e)
	case "answer":
		if page.Ask != AskChoice && page.Ask != AskNumber {
			return e.errorf(`an "answer" goes only with "ask: choice" or "ask: number"`)
		}
		page.answer, err = r.readTemplate(e)
		if page.Ask == AskNumber && err == nil {
			err = page.answer.checkNumber()
		}
	case "expect":
		var expected expectation
		expected, err = after.readExpectation(e)
		page.expected = append(page.expected, expected)
	}
	return err
}

// maxTerms is more than any working has.
const maxTerms = 100

// readHide reads "bound", "terms", or the numbers of some terms.
func readHide(page *Page, e *entry) error {
	if page.Ask != AskBound && page.Ask != AskNumber && page.Ask != AskChoice {
		return e.errorf(`"hide" goes only with "ask: bound", "ask: number" or "ask: choice"`)
	}
	page.hides = true
	for _, word := range e.words() {
		switch term, _ := strconv.Atoi(word); {
		case word == "bound":
		case word == "terms":
			for term := range maxTerms {
				page.hiddenTerms = append(page.hiddenTerms, term+1)
			}
		case term >= 1 && term < maxTerms:
			page.hiddenTerms = append(page.hiddenTerms, term)
		default:
			return e.errorf(`hide cannot be %s; it is bound, terms, or numbers of terms, as in "2, 3"`,
				textfile.Quote(word))
		}
	}
	return nil
}

func readChoices(page *Page, e *entry) error {
	const limit = 9 // each has a digit for its key
	if page.Ask != AskChoice {
		return e.errorf(`"choices" go only with "ask: choice"`)
	}
	for choice := range strings.SplitSeq(e.value(), "|") {
		choice = strings.TrimSpace(choice)
		if choice == "" || slices.Contains(page.choices, choice) {
			return e.errorf("a choice is empty, or comes twice")
		}
		page.choices = append(page.choices, choice)
	}
	if len(page.choices) < 2 || len(page.choices) > limit {
		return e.errorf(`expected from 2 to %d choices, with "|" between them`, limit)
	}
	return nil
}

var digits = pattern.New(`^\d+$`)

// count reads a whole number from 1 to most.
func (e *entry) count(limit int) (int, error) {
	number, err := strconv.Atoi(e.value())
	if err != nil || !digits.MatchString(e.value()) || number < 1 || number > limit {
		return 0, e.errorf("%s must be a whole number from 1 to %d, not %s", e.key, limit, textfile.Quote(e.value()))
	}
	return number, nil
}
