package experiment

import (
	"encoding/json"
	"fmt"
	"reflect"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/store/fingerprint"
)

// solverID identifies what a solver computes. For a built-in solver it holds the settings, and the
// numerics version identifies the code. For a user's solver it holds digests of the fields and the code.
type solverID struct {
	Name     string          `json:"name"`
	Settings json.RawMessage `json:"settings,omitempty"`
	Type     string          `json:"type,omitempty"`
	Fields   string          `json:"fields,omitempty"`
	Code     string          `json:"code,omitempty"`

	transient bool
}

func identify(solver isac.Solver, numerics int) (solverID, error) {
	switch s := byValue(solver).(type) {
	case isac.EPPRMGD:
		from := s.From
		s.From, s.Observer = nil, nil
		return builtinID(withDefaultsOf(numerics, s, paperDefaults1), reflect.ValueOf(from))
	case isac.ALM:
		from := s.From
		s.From, s.Observer = nil, nil
		return builtinID(withDefaultsOf(numerics, s, almDefaults1), reflect.ValueOf(from))
	}
	own := fingerprint.Of(reflect.ValueOf(solver))
	return solverID{
		Name: solver.Name(), Type: fmt.Sprintf("%T", solver), Fields: own.Fields, Code: own.Code,
		transient: !own.Pinned,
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
		id.Fields = fingerprint.Fields(from)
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
