package textfile

import (
	"math"
	"reflect"
	"strings"

	"example.com/polarisac/isac/internal/numeric/num"
)

// Get stores the key's value in *into. A whole float serves as an int, an int as a float, and a
// single value as a list of one.
func Get[T bool | int | float64 | string | []bool | []float64 | []string](t *Table, key string, into *T) error {
	return t.store(key, reflect.ValueOf(into).Elem())
}

// Choice returns the one of the known words that the key holds, in any spelling. It returns "" if the
// key is absent.
func (t *Table) Choice(key string, known []string) (word string, err error) {
	if err := Get(t, key, &word); err != nil || !t.Has(key) {
		return "", err
	}
	return t.match(key, key, word, known)
}

// Choices is [Table.Choice] for a list of words. Errors call each of them a noun.
func (t *Table) Choices(key, noun string, known []string) (words []string, err error) {
	err = Get(t, key, &words)
	for i := 0; i < len(words) && err == nil; i++ {
		words[i], err = t.match(key, noun, words[i], known)
	}
	return words, err
}

func (t *Table) match(key, noun, word string, known []string) (string, error) {
	for _, choice := range known {
		if Fold(choice) == Fold(word) {
			return choice, nil
		}
	}
	return "", t.Errorf(key, "%w", Unknown(noun, word, known))
}

// Fill stores every key in the field with that JSON name of the struct that into points to, such
// as a solver's settings. Any other key, unless it is among also, is an error.
func (t *Table) Fill(into any, also ...string) error {
	fields := reflect.ValueOf(into).Elem()
	var names []string
	for i := range fields.NumField() {
		name, _, _ := strings.Cut(fields.Type().Field(i).Tag.Get("json"), ",")
		if name == "" || name == "-" {
			continue
		}
		names = append(names, name)
		if err := t.store(name, fields.Field(i)); err != nil {
			return err
		}
	}
	return t.Allow(append(names, also...)...)
}

func (t *Table) store(key string, into reflect.Value) error {
	if !t.Has(key) {
		return nil
	}
	if into.Kind() == reflect.Struct {
		sub, err := t.Table(key)
		if err != nil {
			return err
		}
		return sub.Fill(into.Addr().Interface())
	}
	value := t.values[key]
	want := convert(value, into)
	if want == "" {
		return nil
	}
	if text, ok := value.(string); ok {
		return t.Errorf(key, "%s is the text %.40q: it must be %s", key, text, want)
	}
	return t.Errorf(key, "%s is %v: it must be %s", key, value, want)
}

// convert stores a decoded TOML value, or else returns what it should have been.
func convert(value any, into reflect.Value) (want string) {
	if whole, ok := value.(int64); ok {
		value = float64(whole)
	}
	number, isNumber := value.(float64)
	switch into.Kind() {
	case reflect.Slice:
		list, ok := value.([]any)
		if !ok {
			into.Set(reflect.MakeSlice(into.Type(), 1, 1))
			return convert(value, into.Index(0))
		}
		into.Set(reflect.MakeSlice(into.Type(), len(list), len(list)))
		for i, element := range list {
			if want := convert(element, into.Index(i)); want != "" {
				return "a list with each entry " + want
			}
		}
	case reflect.Int:
		if !isNumber || number != math.Trunc(number) || math.Abs(number) > math.MaxInt32 {
			return "a whole number below 2³¹"
		}
		into.SetInt(int64(number))
	case reflect.Float64:
		if !isNumber || !num.Finite(number) {
			return "a finite number"
		}
		into.SetFloat(number)
	case reflect.Bool:
		truth, ok := value.(bool)
		if !ok {
			return "true or false"
		}
		into.SetBool(truth)
	default:
		text, ok := value.(string)
		if !ok {
			return "text in quotes"
		}
		into.SetString(strings.TrimSpace(text))
	}
	return ""
}
