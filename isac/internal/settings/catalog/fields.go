package catalog

import (
	"reflect"
	"strings"
)

// Fields connects settings with the fields of the struct T that have their names as JSON keys.
type Fields[T any] map[Name]int

// FieldsOf finds the fields of T.
func FieldsOf[T any]() Fields[T] {
	fields := Fields[T]{}
	for field := range reflect.TypeFor[T]().Fields() {
		name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		fields[Name(name)] = field.Index[0]
	}
	return fields
}

// Get returns the value of a setting, and an error if it is out of range.
func (f Fields[T]) Get(from *T, s Setting) (v float64, err error) {
	switch field := reflect.ValueOf(from).Elem().Field(f[s.Name]); {
	case s.ZeroIsDefault && field.IsZero():
		return 0, nil
	case s.Kind == Word:
		return s.Index(field.String())
	case s.Kind == Count:
		v = float64(field.Int())
	default:
		v = field.Float()
	}
	return v, s.Check(v)
}

// Set assigns a value to the field of a setting. It does not check the range.
func (f Fields[T]) Set(into *T, s Setting, v float64) {
	switch field := reflect.ValueOf(into).Elem().Field(f[s.Name]); {
	case v == 0 && s.ZeroIsDefault:
		field.SetZero()
	case s.Kind == Word:
		field.SetString(s.Format(v))
	case s.Kind == Count:
		field.SetInt(int64(v))
	default:
		field.SetFloat(v)
	}
}
