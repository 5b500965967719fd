package heading

import "github.com/fathom/fathom/internal/format/pattern"

const equipment = `(machines?|press|presses|lines?|stations?|workstations?|ovens?|printers?|lathes?|mills?|cells?|` +
	`kilns?|furnaces?|extruders?|saws?|mixers?|reactors?|tanks?|looms?|cranes?|docks?|berths?|theat(er|re)s?|cnc|` +
	`rooms?|bays?|servers?|processors?|resources?|equipment|work cent(er|re)s?|workers?|operators?|staff)`

var (
	age = pattern.New(`\b(ago|age|days old)\b|^(\w+ )?(days|hours|minutes|weeks|time) (since|waiting|waited)\b|` +
		`\b(days|hours|minutes|weeks) (back|earlier|overdue|past|in the past|before (now|today)|in queue)\b`)

	restriction = pattern.New(`\b(allowed|eligible|eligibility|permitted|forbidden|(in)?compatible|` +
		`(in)?compatibility|qualified|capable|restricted|restrictions?|conflicts?|` +
		`(only|runs?|made|done|goes|fits) on|fit on$|not (on|with)|` +
		`(can|cannot|may|must) (not |only )?(run|use|go|share)|` +
		`together with|same ` + equipment + `|(approved|possible|feasible|suitable|valid|usable|available|required|` +
		`alternative|excluded|fixed|certified|dedicated) (\w+ )?` + equipment + `|` +
		equipment + ` (only|required|needed|options?|set|list|ok))\b|` +
		`zul[aä]e?ssig|erlaubt|geeignet|autoris[ée]|permitid|compatib|ammess|toegestaan|допустим|разреш|可用`)
	route = anyOf(`routes?|routings?|path|(machine|process|processing|operation|technological) (order|sequence)|` +
		`(order|sequence) of (machines|operations)`)
	shared = anyOf(`tools?|tooling|moulds?|molds?|dies?|fixtures?|skills?|zones?|zoning|sides?|` +
		`^(needs|requires)|assigned|` + equipment)
	salesLine = anyOf(`(product|order|address|business) lines?|line items?`)
	urgency   = anyOf(`tiers?|rush|urgent|expedited?|vip|severity|criticality|service level`)

	family = anyOf(`family|families|groups?|class|types?|category|colou?rs?|products?|materials?|grades?|recipes?|` +
		`set ?ups?|change ?overs?|from`)
	person = anyOf(`persons?|people|staff|employees?|workers?|operators?|agents?|contractors?|drivers?|teams?|` +
		`crews?|men|salesm[ae]n|candidates?|students?|swimmers?|technicians?|mechanics?|` +
		`nurses?|doctors?|chefs?|cooks?|` +
		`clerks?|typists?|engineers?|consultants?|teachers?|professors?|translators?|programmers?|developers?|` +
		`volunteers?|machinists?|fitters?|plumbers?|subordinates?|applicants?|players?|assignees?|members?|who`)

	// A due date, a weight, a release or a precedence in the commonest other languages.
	foreignRole = pattern.New(`termin\b|frist|f[aä]e?llig|gewicht|priorit|prioridad|vorg[aä]e?nger|nachfolger|` +
		`liefertag|datum\b|\bfecha\b|` +
		`freigabe|[ée]ch[ée]ance|délai|poids|pr[ée]d[ée]ces|ant[ée]rior|antécédent|preceden|\bpeso\b|plazo|prazo|` +
		`vencimi?ento|scadenza|voorganger|poprzednik|срок|приоритет|предшеств|納期|交期|交货|优先|紧前|先行`)
)

// IsAge reports whether a column counts time back from now, as "days ago" does. That is not a release date.
func IsAge(header string) bool { return age.MatchString(Words(header)) }

// IsRestriction reports whether a column's name says that it limits where or with what a job may run.
func IsRestriction(header string) bool { return restriction.MatchString(Words(header)) }

// IsRoute reports whether a column gives the order in which a job visits the machines.
func IsRoute(header string) bool { return route.MatchString(Words(header)) }

// IsEquipment reports whether a column names something that jobs may have to share, such as a tool.
func IsEquipment(header string) bool {
	return shared.MatchString(Words(header)) && !salesLine.MatchString(Words(header))
}

// IsUrgency reports whether a column's name says that some jobs matter more than others.
func IsUrgency(header string) bool { return urgency.MatchString(Words(header)) }

// IsFamily reports whether a column's name suits the families between which there are changeovers.
func IsFamily(header string) bool { return family.MatchString(Words(header)) }

// IsPerson reports whether a label heads a list of people.
func IsPerson(label string) bool { return person.MatchString(Words(label)) }

// IsForeignRole reports whether a name in another language suggests a role other than a machine's.
func IsForeignRole(header string) bool { return foreignRole.MatchString(Words(header)) }
