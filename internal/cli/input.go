package cli

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/format/hours"
	"github.com/fathom/fathom/internal/input/heading"
	"github.com/fathom/fathom/internal/input/number"
	"github.com/fathom/fathom/internal/input/sheet"
	"github.com/fathom/fathom/internal/input/table"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/internal/input/times"
	"github.com/fathom/fathom/models"
)

// inputFlags supply what a file does not say.
func inputFlags(set *pflag.FlagSet, options *instances.Options) {
	parsedFlag(set, &options.Problem, "problem", "", parseProblem,
		"the `NAME` of the problem, for a file that does not say")
	objectiveFlag(set, &options.Objective)
	parsedFlag(set, &options.Machines, "machines", "", parseCount(math.MaxInt32),
		"`M` machines or equal workers, for a file that does not say")
	parsedFlag(set, &options.CycleTime, "cycle-time", "", parseCycleTime,
		"find a line's fewest stations for the cycle time `C`, such as 45 or 1.5min")
	parsedFlag(set, &options.Index, "index", "", parseCount(math.MaxInt32),
		"take the `K`-th instance of a file of several")
	parsedFlag(set, &options.Encoding, "encoding", "", parseEncoding,
		"the file's code page, by its `NAME`, such as cp1251 or shift_jis")
	suggest(set, "encoding", "utf-8", "cp1250", "cp1251", "cp1252", "shift_jis", "gbk", "big5", "euc-kr")
	options.Table = &instances.TableOptions{}
	columnFlags(set, options.Table)
	timeFlags(set, options.Table)
	parameterFlags(set, options.Table)
}

// parameterFlags are those that the defined problems have, such as --capacity. A parameter whose name
// is already a flag can be given only in the file.
func parameterFlags(set *pflag.FlagSet, options *instances.TableOptions) {
	set.SetNormalizeFunc(func(_ *pflag.FlagSet, name string) pflag.NormalizedName {
		return pflag.NormalizedName(strings.Replace(name, "maximize", "maximise", 1))
	})
	for _, definition := range instances.Definitions() {
		for _, parameter := range definition.Parameters {
			store := func(text string) error {
				if parameter.Switch {
					text = cmp.Or(map[string]string{"true": "1", "false": "0"}[text], text)
				}
				if options.Parameters == nil {
					options.Parameters = map[string]string{}
				}
				options.Parameters[parameter.Name] = text
				_, err := number.Fraction(text)
				return err
			}
			switch usage := definition.Name + ": " + parameter.Usage; {
			case set.Lookup(parameter.Name) != nil:
			case parameter.Switch:
				set.BoolFunc(parameter.Name, usage, store)
			default:
				set.Func(parameter.Name, usage, store)
			}
		}
	}
}

func objectiveFlag(set *pflag.FlagSet, objective *string) {
	var names []string
	for _, problem := range instances.Problems() {
		for _, under := range instances.Objectives(problem) {
			if under.Objective != "" {
				names = append(names, under.Objective)
			}
		}
	}
	parsedFlag(set, objective, "objective", "", parseChoice(names...),
		"`NAME` is flowtime (a flow shop's default), makespan (also for times alone) or stations")
	suggest(set, "objective", names...)
}

// allProblems has each problem under each of its objectives.
func allProblems() (all []*models.Problem) {
	for _, entry := range instances.Registry() {
		all = append(all, entry.Problem)
	}
	return all
}

func columnFlags(set *pflag.FlagSet, options *instances.TableOptions) {
	set.Func("column", "give a table's column a role, as `ROLE=NAME`; repeat it for more", func(text string) error {
		role, name, _ := strings.Cut(text, "=")
		_, known := heading.RoleFlagged(role)
		if roles := columnRoles(); !known && !slices.Contains(roles, role) || strings.TrimSpace(name) == "" {
			return errors.New("expected ROLE=NAME, where ROLE is one of " + strings.Join(roles, ", "))
		}
		options.Columns = append(options.Columns, instances.Column{Role: role, Name: name})
		return nil
	})
	set.Func("ignore", "ignore the columns with these `NAMES`, with commas between", func(text string) error {
		options.Ignore = append(options.Ignore, text)
		return nil
	})
	parsedFlag(set, &options.Weights, "weights", "", parseWeights,
		"the weights of a column of words, as a `LIST` such as High=9,Low=1")
	set.BoolFunc("transpose", "a table's jobs run across; --transpose=false says down", func(text string) error {
		across, err := strconv.ParseBool(text)
		if err != nil {
			return errors.New("expected true or false")
		}
		options.Transpose = &across
		return nil
	})
}

// columnRoles are what --column takes.
func columnRoles() []string {
	roles := slices.Clone(table.RoleFlags)
	for _, definition := range instances.Definitions() {
		for _, headings := range definition.Columns {
			if !slices.Contains(roles, headings[0]) {
				roles = append(roles, headings[0])
			}
		}
	}
	return roles
}

func timeFlags(set *pflag.FlagSet, options *instances.TableOptions) {
	parsedFlag(set, &options.Origin, "origin", "", parseOrigin,
		"work can begin at the date or clock time `WHEN` (default: the earliest release)")
	parsedFlag(set, &options.Unit, "unit", "", parseUnit, "times that name no unit are in `UNIT`, such as hours")
	suggest(set, "unit", "seconds", "minutes", "hours", "days", "weeks")
	parsedFlag(set, &options.DateOrder, "date-order", "", parseChoice(string(times.DayFirst), string(times.MonthFirst)),
		"read a date such as 02/11/2026 in this `ORDER`: dmy or mdy")
	suggest(set, "date-order", string(times.DayFirst), string(times.MonthFirst))
	set.Func("hours", "work only in these `HOURS`, such as 'Mon-Fri 06:00-22:00'; repeat it for more",
		func(text string) error {
			options.Hours = append(options.Hours, text)
			_, err := hours.New(options.Hours, nil)
			return err
		})
	set.Func("closed", "do no work on these `DATES`, with commas between", func(text string) error {
		options.Closed = append(options.Closed, text)
		return nil
	})
}

func parseCycleTime(text string) (string, error) {
	value, err := number.Fraction(text)
	if span, ok := times.ParseSpan(text); ok && !span.Negative || err == nil && value.Sign() > 0 {
		return text, nil
	}
	return "", errors.New("expected a time above 0, such as 45, 0.75, 480/7 or 1.5min")
}

func parseWeights(list string) (string, error) {
	_, err := sheet.ParseWeights(list)
	return list, err
}

func parseEncoding(label string) (string, error) {
	_, err := textfile.FindEncoding(label)
	return label, err
}

func parseOrigin(text string) (string, error) {
	if moment, _ := times.LooksLikeMoment(text); !moment {
		return "", errors.New("expected a date or a clock time, such as 2026-03-16, '2026-03-16 08:00' or 8:00")
	}
	return text, nil
}

func parseUnit(text string) (string, error) {
	if _, known := times.UnitNamed(text); !known {
		return "", errors.New("expected seconds, minutes, hours, days or weeks")
	}
	return text, nil
}

func parseProblem(name string) (string, error) {
	problem, err := instances.FindProblem(name)
	if err != nil {
		return "", err
	}
	return problem.Name, nil
}
