package experiment

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"hash"
	"math"
	"reflect"
	"slices"

	"example.com/polarisac/isac"
)

// solverID pins down what a solver computes. A built-in one is its settings,
// with the numerics version standing for its code. A user's own is the values
// of all its fields and a digest of its code.
type solverID struct {
	Name     string          `json:"name"`
	Settings json.RawMessage `json:"settings,omitempty"`
	Type     string          `json:"type,omitempty"`
	Fields   string          `json:"fields,omitempty"`
	Code     string          `json:"code,omitempty"`

	transient bool
}

func identify(solver isac.Solver) (solverID, error) {
	switch s := byValue(solver).(type) {
	case isac.EPPRMGD:
		from := s.From
		s.From, s.Observer = nil, nil
		return builtinID(s.WithDefaults(), reflect.ValueOf(from))
	case isac.ALM:
		from := s.From
		s.From, s.Observer = nil, nil
		return builtinID(s.WithDefaults(), reflect.ValueOf(from))
	}
	fields := hashFields(reflect.ValueOf(solver))
	code, pinned := codeDigest(fields.types)
	return solverID{
		Name: solver.Name(), Type: fmt.Sprintf("%T", solver), Fields: fields.digest(), Code: code,
		transient: fields.opaque || !pinned,
	}, nil
}

type builtin interface {
	isac.Solver
	Validate() error
}

func builtinID(solver builtin, from reflect.Value) (solverID, error) {
	if err := solver.Validate(); err != nil {
		return solverID{}, err
	}
	settings, err := json.Marshal(solver)
	id := solverID{Name: solver.Name(), Settings: settings}
	if !from.IsNil() {
		id.Fields = hashFields(from).digest()
	}
	return id, err
}

// byValue lets a pointer to a built-in solver share the trials of its value.
func byValue(solver isac.Solver) isac.Solver {
	switch s := solver.(type) {
	case *isac.EPPRMGD:
		if s != nil {
			return *s
		}
	case *isac.ALM:
		if s != nil {
			return *s
		}
	}
	return solver
}

// fieldHash digests a value in depth. Unlike JSON it sees unexported fields and
// complex numbers, and unlike fmt it follows pointers.
type fieldHash struct {
	sum    hash.Hash
	types  []reflect.Type // the named types met on the way
	opaque bool           // it met a function or channel, whose state is hidden
	path   []uintptr      // the references being followed, to stop at a cycle
}

func hashFields(v reflect.Value) *fieldHash {
	h := &fieldHash{sum: sha256.New()}
	h.add(v)
	return h
}

func (h *fieldHash) digest() string { return digest(h.sum.Sum(nil)) }

func (h *fieldHash) add(v reflect.Value) {
	if !v.IsValid() {
		fmt.Fprint(h.sum, "nil;")
		return
	}
	if t := v.Type(); t.PkgPath() != "" && !slices.Contains(h.types, t) {
		h.types = append(h.types, t)
	}
	if kind := v.Kind(); kind == reflect.Pointer || kind == reflect.Map || kind == reflect.Slice {
		if slices.Contains(h.path, v.Pointer()) && !v.IsNil() {
			h.opaque = true
			return
		}
		h.path = append(h.path, v.Pointer())
		defer func() { h.path = h.path[:len(h.path)-1] }()
	}
	fmt.Fprintf(h.sum, "%s(", v.Type())
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface:
		h.add(v.Elem())
	case reflect.Struct:
		for i := range v.NumField() {
			h.add(v.Field(i))
		}
	case reflect.Slice, reflect.Array:
		for i := range v.Len() {
			h.add(v.Index(i))
		}
	case reflect.Map:
		h.addMap(v)
	case reflect.Func, reflect.Chan, reflect.UnsafePointer:
		h.opaque = h.opaque || !v.IsNil()
	default:
		h.addScalar(v)
	}
	fmt.Fprint(h.sum, ")")
}

func (h *fieldHash) addMap(v reflect.Value) {
	outer := h.sum
	var entries []string
	for key, value := range v.Seq2() {
		h.sum = sha256.New()
		h.add(key)
		h.add(value)
		entries = append(entries, h.digest())
	}
	slices.Sort(entries)
	h.sum = outer
	fmt.Fprint(h.sum, entries)
}

// addScalar avoids fmt's %v, which would call a String method that may round.
func (h *fieldHash) addScalar(v reflect.Value) {
	switch {
	case v.CanInt():
		fmt.Fprint(h.sum, v.Int())
	case v.CanUint():
		fmt.Fprint(h.sum, v.Uint())
	case v.CanFloat():
		fmt.Fprint(h.sum, math.Float64bits(v.Float()))
	case v.CanComplex():
		fmt.Fprint(h.sum, math.Float64bits(real(v.Complex())), math.Float64bits(imag(v.Complex())))
	case v.Kind() == reflect.Bool:
		fmt.Fprint(h.sum, v.Bool())
	default:
		fmt.Fprintf(h.sum, "%q", v.String())
	}
}
