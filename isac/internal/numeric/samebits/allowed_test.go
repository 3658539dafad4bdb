package samebits

import (
	"go/types"
	"slices"
	"strings"
)

// numerical lists the libraries, with all packages below them, that are suspect unless allowed.
var numerical = []string{"math", "gonum.org/v1/gonum"}

// allowed names the functions and methods that only move numbers, or round each result once as
// IEEE 754 prescribes. Read a function's source, assembly included, before adding it.
var allowed = map[string]string{
	"math/big":  "*",
	"math/bits": "*",
	"math": `Abs Ceil Copysign FMA Float32bits Float32frombits Float64bits Float64frombits Floor Frexp Ilogb
		Inf IsInf IsNaN Ldexp Max Min Mod Modf NaN Nextafter Pow10 Remainder Round RoundToEven Signbit Sqrt Trunc`,
	"math/cmplx":   "Conj Inf IsInf IsNaN NaN",
	"math/rand/v2": "Float64 IntN New NewChaCha8 NewPCG Perm Shuffle Uint64 Uint64N",
	"gonum.org/v1/gonum/floats": `Add AddConst AddTo Div DivTo Equal HasNaN Max MaxIdx Min MinIdx Mul MulTo
		Scale ScaleTo Sub SubTo`,
	"gonum.org/v1/gonum/cmplxs": "ScaleReal",
	"gonum.org/v1/gonum/mat": `At AtVec Col ColView Copy CopySym Dims Len NewCDense NewDense NewSymDense NewVecDense
		RawMatrix RawRowView RawSymmetric RawVector Row Set SetCol SetRow SetSym SetVec SymmetricDim T Zero`,
}

func suspect(f *types.Func) bool {
	if f.Pkg() == nil {
		return false
	}
	path := f.Pkg().Path()
	if !slices.ContainsFunc(numerical, func(root string) bool { return strings.HasPrefix(path+"/", root+"/") }) {
		return false
	}
	return allowed[path] != "*" && !slices.Contains(strings.Fields(allowed[path]), f.Name())
}
