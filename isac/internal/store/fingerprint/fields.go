package fingerprint

import (
	"crypto/sha256"
	"fmt"
	"hash"
	"math"
	"reflect"
	"slices"
)

// fieldHash digests a value in depth. Unlike JSON it sees unexported fields and
// complex numbers, and unlike fmt it follows pointers.
type fieldHash struct {
	sum       hash.Hash
	types     []reflect.Type // the named types met on the way
	functions []function     // and the functions
	opaque    bool           // it met a channel or a cycle, whose state is hidden
	inMap     bool
	path      []uintptr // the references being followed, to stop at a cycle
}

func hashFields(v reflect.Value) *fieldHash {
	h := &fieldHash{sum: sha256.New()}
	h.add(v)
	return h
}

func (h *fieldHash) digest() string { return Digest(h.sum.Sum(nil)) }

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
			if isAddition(v.Type(), i) {
				if v.Field(i).IsZero() {
					continue
				}
				fmt.Fprint(h.sum, v.Type().Field(i).Name)
			}
			h.add(v.Field(i))
		}
	case reflect.Slice, reflect.Array:
		for i := range v.Len() {
			h.add(v.Index(i))
		}
	case reflect.Map:
		h.addMap(v)
	case reflect.Func:
		h.addFunction(v)
	case reflect.Chan, reflect.UnsafePointer:
		h.opaque = h.opaque || !v.IsNil()
	default:
		h.addScalar(v)
	}
	fmt.Fprint(h.sum, ")")
}

func (h *fieldHash) addFunction(v reflect.Value) {
	if v.IsNil() {
		return
	}
	f := functionAt(v.Pointer())
	if h.functions = append(h.functions, f); f.declared() {
		fmt.Fprint(h.sum, f.name)
	} else {
		fmt.Fprint(h.sum, "literal")   // its name depends on where it stands
		h.opaque = h.opaque || h.inMap // where the order of the literals is lost
	}
}

func (h *fieldHash) addMap(v reflect.Value) {
	outer, inMap := h.sum, h.inMap
	h.inMap = true
	var entries []string
	for key, value := range v.Seq2() {
		h.sum = sha256.New()
		h.add(key)
		h.add(value)
		entries = append(entries, h.digest())
	}
	slices.Sort(entries)
	h.sum, h.inMap = outer, inMap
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
