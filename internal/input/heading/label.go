package heading

import (
	"slices"
	"strings"

	"github.com/fathom/fathom/internal/format/pattern"
)

var (
	countOrPrice = anyOf(`quantity|quantities|qty|count|amount|pieces|pcs|volume|demand|stock|copies|` +
		`prices?|costs?|revenue|profit|margin|value|fees?|sales|budget|wages?|usd|eur|gbp|` +
		`percent|pct|score|rating|rank|kg|lbs?|total|sum|average|avg`)
	dated = anyOf(`dates?|dated|timestamp|month|year`)
	// These mark a non-time number only if all other words are filler: a "batch mixer" is a machine.
	weakFigure = anyOf(`units|number|num|no|nr|n|id|index|lots?|batch|batches|size|items|parts|pallets|boxes|` +
		`day|week|start|starts|started|end|ends|completion|completed|created|received|ordered|lead|slack|flow|` +
		`late|lateness|tardiness|overdue|sequence|seq|position|rate|level|class|category|type|group|code`)
	// A count, a price or a date in the commonest other languages, where a word is often part of a longer one.
	foreignFigure = pattern.New(`menge|anzahl|stückzahl|preis|kosten|datum|cantidad|precio|fecha|` +
		`quantit[éà]|quantidade|prix\b|preço|prezzo|aantal|ilość|количеств|цена|дата|数量|价格|価格|日期|日付`)
)

// IsFigure reports whether a column is named like a count, a price, a date or a total, and so must
// never be treated as a machine without asking.
func IsFigure(header string) bool {
	words := Words(header)
	if strings.ContainsAny(header, "$€£¥%") || IsAge(header) || countOrPrice.MatchString(words) ||
		dated.MatchString(words) || foreignFigure.MatchString(words) || strings.HasPrefix(words, "number of ") ||
		strings.HasPrefix(words, "no of ") {
		return true
	}
	outside, _ := splitBrackets(header)
	words = Words(outside)
	return len(words) > 1 && weakFigure.MatchString(words) && onlyFiller(weakFigure.ReplaceAllString(words, ""))
}

var (
	// Many stages end in -ing. These are the verbs and machines that do not.
	stage = anyOf(`\w{3,}ing|saw|drill|paint|cut|cutter|weld|welder|lathe|mill|grind|grinder|polish|press|bend|` +
		`punch|stamp|turn|bore|sand|sander|plane|coat|dry|dryer|wash|washer|rinse|iron|fold|sew|stitch|dye|` +
		`print|printer|bind|trim|glue|mix|mixer|bake|oven|cool|cook|fill|seal|wrap|pack|box|ship|cast|forge|` +
		`mould|mold|heat|furnace|kiln|cure|plate|solder|assemble|assembly|inspect|inspection|test|check|qc|qa|` +
		`prep|prepare|preparation|finish|clean|deburr|laser|cnc|router|design|build|review|scan|load|` +
		`(station|step|op|operation|phase|process|line|dept|department) (\d+|\w)`)
	job = pattern.New(`^((job|task|order|part|product|item|lot|batch) (no )?(\d+|\pL)|[jt] \d+)$`)
	// A "p1" is a machine in a header, but down the side it is as often a product or a process.
	product  = pattern.New(`^p \d+$`)
	resource = pattern.New(`^(assigned )?(?:(machines?|mc|work ?stations?|stations?|work ?cent(?:er|re)s?|` +
		`resources?|equipment)|(workers?|operators?|employees?|person))( (id|no|nr|number|name|code))?$`)
	step = pattern.New(`^(stages?|steps?|operations?|op|process|sequence|seq|position|routing)` +
		`( (id|no|nr|number|name|code|index|seq|sequence|order))?$`)
)

// IsStage reports whether a label reads like a stage of production, such as Saw or Packing.
func IsStage(label string) bool { return stage.MatchString(Words(label)) }

// IsJob reports whether a label reads like one job's, such as J1 or Order 7.
func IsJob(label string) bool { return job.MatchString(Words(label)) }

// IsMachine reports whether a label can only be one machine's or one worker's, such as M1 or Worker 2.
func IsMachine(label string) bool {
	role, _ := RoleOf(label)
	return (role == Machine || role == Worker) && !product.MatchString(Words(label))
}

// Resource returns Machine or Worker for the name of a column that says which does each row's work.
func Resource(header string) Role {
	found := resource.FindStringSubmatch(Words(header))
	switch {
	case found == nil:
		return Unknown
	case found[2] != "":
		return Machine
	}
	return Worker
}

// IsStep reports whether a column says which of a job's operations a row is.
func IsStep(header string) bool { return step.MatchString(Words(header)) }

// IsTotal reports whether a label closes a table with its totals.
func IsTotal(label string) bool {
	return slices.Contains([]string{
		"total", "totals", "sum", "grandtotal", "totaltime", "summe", "gesamt", "totale", "totaal", "suma", "итого",
		"всего", "合計", "合计", "总计",
	}, Key(label))
}
