package report

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"math/big"
	"strings"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/format/figure"
	"github.com/fathom/fathom/internal/input/jsontree"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/picture"
)

// exactly returns the result's objective or bound as an exact number, if it is known as one.
func (r *Result) exactly(objective int64) *big.Rat {
	if objective == r.Objective {
		return r.Exact
	}
	return nil
}

// plain formats the result's objective or bound for people.
func (r *Result) plain(objective int64) string {
	exact := r.exactly(objective)
	if exact == nil {
		return Objective(r.Instance).Plain(objective)
	} else if _, finite := exact.FloatPrec(); finite {
		return format.Exact(exact)
	}
	return exact.RatString() + ", about " + exact.FloatString(format.MaxDecimals)
}

// number formats the result's objective or bound for JSON.
func (r *Result) number(objective int64) *json.Number {
	if exact := r.exactly(objective); exact != nil {
		number, _ := format.FractionJSON(exact)
		return &number
	}
	return Objective(r.Instance).NullableJSON(objective)
}

// answerFields are a stepwise model's. A number with no decimal form is given exactly as well.
func (r *Result) answerFields() []format.Field {
	fields := []format.Field{{Name: "steps", Value: append([]string{}, r.Steps...)}}
	var values, exact jsonObject
	for _, variable := range r.Values {
		number, isExact := format.FractionJSON(variable.Value)
		if values = append(values, format.Field{Name: variable.Name, Value: number}); !isExact {
			exact = append(exact, format.Field{Name: variable.Name, Value: variable.Value.RatString()})
		}
	}
	if values != nil {
		fields = append(fields, format.Field{Name: "values", Value: values})
	}
	if exact != nil {
		fields = append(fields, format.Field{Name: "exact_values", Value: exact})
	}
	if text, isFraction := format.ExactJSON(r.Exact).(string); isFraction {
		fields = append(fields, format.Field{Name: "exact_objective", Value: text})
	}
	return fields
}

// A jsonObject keeps its fields in order.
type jsonObject []format.Field

// MarshalJSON implements [json.Marshaler].
func (o jsonObject) MarshalJSON() ([]byte, error) {
	var out bytes.Buffer
	err := format.WriteJSON(&out, o)
	return out.Bytes(), err
}

// Variables lists an answer's values for people: "x = 3, y = 1½".
func Variables(values []models.Variable) string {
	parts := make([]string, len(values))
	for i, variable := range values {
		parts[i] = format.Text(variable.Name) + "\u00a0=\u00a0" + models.Fraction(variable.Value)
	}
	return strings.Join(parts, ", ")
}

// An answerChecker is an instance whose results have steps, and no schedule.
type answerChecker interface {
	CheckAnswer(answer models.Answer) (*big.Rat, error)
}

// checkAnswer is [Check] for such an instance.
func checkAnswer(instance models.Instance, checker answerChecker, file *textfile.File) (string, error) {
	s, err := readHeader(instance, file)
	if err != nil {
		return "", err
	}
	objective, objectiveErr := jsontree.Default(s.root, "objective", nil, jsontree.Value.Fraction)
	bound, boundErr := jsontree.Default(s.root, "bound", nil, jsontree.Value.Fraction)
	answer, answerErr := readAnswer(s.root)
	if err := cmp.Or(objectiveErr, boundErr, answerErr); err != nil {
		return "", err
	}
	unsolved := s.Status == engine.Unknown || s.Status == engine.Infeasible
	if unsolved && objective == nil && len(answer.Steps)+len(answer.Values) == 0 {
		return fmt.Sprintf("nothing to check: the result is %s, and has no solution", s.Status), nil
	}
	value, err := checker.CheckAnswer(answer)
	if err != nil && answer.Values != nil {
		return "", s.errorAt("values", "the solution is invalid: %v", err)
	} else if err != nil {
		return "", s.errorAt("steps", "the solution is invalid: %v", err)
	}
	written, _ := format.FractionJSON(value)
	rounded, _ := new(big.Rat).SetString(string(written))
	agrees := func(x *big.Rat) bool { return x.Cmp(value) == 0 || x.Cmp(rounded) == 0 }
	show, maximise := format.Exact, instance.Labels().Scale.Maximise
	switch {
	case objective == nil:
		return "", s.errorAt("objective", "the solution's objective is %s, but the result gives none", show(value))
	case !agrees(objective):
		return "", s.errorAt("objective", "the solution's objective is %s, but the result says %s",
			show(value), show(objective))
	case bound == nil:
	case !agrees(bound) && bound.Cmp(value) < 0 == maximise:
		return "", s.errorAt("bound", "the objective %s beats the bound %s", show(value), show(bound))
	case s.Status == engine.Optimal && !agrees(bound), unsolved:
		return "", s.errorAt("status", "the status is %s, but the bound is %s and the objective %s",
			textfile.Quote(string(s.Status)), show(bound), show(value))
	}
	name := format.Text(instance.Labels().Name)
	return fmt.Sprintf("ok: a valid solution for %s, with objective %s", name, show(value)), nil
}

// readAnswer takes a variable's exact value where the result has one that its decimal is rounded from.
func readAnswer(root *jsontree.Object) (answer models.Answer, err error) {
	answer.Steps, err = jsontree.Default(root, "steps", nil, func(v jsontree.Value) ([]string, error) {
		return jsontree.Each(v, jsontree.Value.Text)
	})
	exact := map[string]*big.Rat{}
	if field, ok := root.Optional("exact_values"); ok && err == nil {
		err = field.Members(func(name string, v jsontree.Value) (err error) {
			exact[name], err = v.Fraction()
			return err
		})
	}
	if field, ok := root.Optional("values"); ok && err == nil {
		err = field.Members(func(name string, v jsontree.Value) error {
			value, err := v.Fraction()
			if text, _ := v.Text(); exact[name] != nil {
				if written, _ := format.FractionJSON(exact[name]); string(written) == text {
					value = exact[name]
				}
			}
			answer.Values = append(answer.Values, models.Variable{Name: name, Value: value})
			return err
		})
	}
	return answer, err
}

// answerSVG is the solution's picture, or else its description alone.
func (r *Result) answerSVG() []byte {
	const width = 640
	values := Objective(r.Instance)
	title := fmt.Sprintf("%s. %s: objective %s, bound %s",
		Heading(r.Instance), r.Status(), values.Show(r.Objective), values.Show(r.Bound))
	var drawing picture.Picture
	if r.Picture != nil {
		drawing = *r.Picture
	}
	if drawing.Caption = Variables(r.Values); len(r.Values) == 0 {
		drawing.Caption = strings.Join(r.Steps, ", ")
	}
	return figure.Draw(&drawing, title, width).SVG()
}
