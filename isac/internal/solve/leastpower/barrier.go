package leastpower

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"example.com/polarisac/isac/internal/numeric/elementary"
	"example.com/polarisac/isac/internal/numeric/kernel"
)

// barrier is the function that keeps y inside the dual's constraints:
//
//	−log det Z − Σₖ log sₖ − Σ log y,    sₖ = 1 − yₖ(1+γₖ) rₖZ⁻¹rₖᴴ
//
// Each user's matrix inequality differs from Z ⪰ 0 by rank one, so it comes down to sₖ ≥ 0, and one
// Cholesky factor Z = UᴴU serves them all. A tilde marks a row or matrix whitened by U. Below, V is
// the number of rows, n their size, and Aᵢ = ∂Z/∂yᵢ.
type barrier struct {
	*dual
	r, adjoint kernel.Mat   // the rows, V×n, and n×V
	terms      []kernel.Mat // Aₜ of each target, n×n
	work       kernel.Mat   // [U | r̃ᴴ], n×(n+V)
	slack      []float64    // sₖ

	// Scratch space of derivatives.
	white, bent, weighted kernel.Mat // V×n
	gram, bentGram        kernel.Mat // V×K
	whiteTerms            []kernel.Mat
	bentTerm              kernel.Mat
}

func newBarrier(d *dual) *barrier {
	v, n := len(d.rows), d.size
	b := &barrier{
		dual: d, r: kernel.NewMat(v, n), adjoint: kernel.NewMat(n, v), work: kernel.NewMat(n, kernel.Pad(n)+v), slack: make([]float64, d.users),
		white: kernel.NewMat(v, n), bent: kernel.NewMat(v, n), weighted: kernel.NewMat(v, n),
		gram: kernel.NewMat(v, d.users), bentGram: kernel.NewMat(v, d.users), bentTerm: kernel.NewMat(n, n),
	}
	for a, row := range d.rows {
		for j, z := range row {
			b.r.Set(a, j, z)
		}
	}
	kernel.Adjoint(&b.adjoint, &b.r, v, n)
	for _, l := range d.links[d.users:] {
		term := kernel.NewMat(n, n)
		b.outer(&term, &b.r, &b.r, l.first, d.weight[l.first:l.end], 0)
		b.terms, b.whiteTerms = append(b.terms, term), append(b.whiteTerms, kernel.NewMat(n, n))
	}
	return b
}

// outer stores or adds Σ weight·leftᴴright in dst, over as many rows from first on as there are weights.
func (b *barrier) outer(dst, left, right *kernel.Mat, first int, weights []float64, mode kernel.Mode) {
	from, to := right.View(first, 0, len(weights), right.Cols), b.weighted.View(0, 0, len(weights), right.Cols)
	kernel.ScaleRows(&to, &from, weights)
	kernel.MulAt(dst, left, first, 0, &to, mode|kernel.Transpose|kernel.Conjugate)
}

// assemble stores Z + shift·I in work. With a user k ≥ 0 it stores that user's matrix instead.
func (b *barrier) assemble(y []float64, shift float64, k int) {
	weights := make([]float64, b.users)
	for j := range weights {
		if weights[j] = y[j] * b.weight[j]; j == k {
			weights[j] = -y[j]
		}
	}
	z, sum := b.work.View(0, 0, b.size, b.r.Cols), b.bentTerm.Flat()
	clear(sum)
	for t := range b.terms {
		kernel.Combine(sum, 1, sum, y[b.users+t], b.terms[t].Flat(), sum)
	}
	kernel.Copy(&z, &b.bentTerm)
	if b.users > 0 {
		b.outer(&z, &b.r, &b.r, 0, weights, kernel.Add)
	}
	for i := range b.size {
		z.Set(i, i, z.At(i, i)+complex(1+shift, 0))
	}
}

// factor replaces the matrix in work by its Cholesky factor U, and whitens the first rows beside it.
// It returns log det, and false if the matrix is not positive definite.
func (b *barrier) factor(rows int) (logDet float64, ok bool) {
	beside := b.work.View(0, b.r.Cols, b.size, kernel.Pad(rows))
	kernel.Copy(&beside, &b.adjoint)
	for i := range b.size {
		first := i &^ (kernel.Lanes - 1)
		width := b.r.Cols + beside.Cols - first
		row, above := b.work.View(i, first, 1, width), b.work.View(0, first, i, width)
		kernel.MulAt(&row, &b.work, 0, i, &above, kernel.Transpose|kernel.Conjugate|kernel.Subtract)
		pivot := real(b.work.At(i, i))
		if !(pivot > 0) {
			return 0, false
		}
		logDet += elementary.Log(pivot)
		kernel.ScaleRows(&row, &row, []float64{1 / math.Sqrt(pivot)})
	}
	return logDet, true
}

// whiteUsers returns the users' r̃ᴴ as columns, after factor.
func (b *barrier) whiteUsers() kernel.Mat {
	return b.work.View(0, b.r.Cols, b.size, kernel.Pad(b.users))
}

// at returns the barrier, and +Inf outside the constraints. It whitens the first rows, which must
// include the users'.
func (b *barrier) at(y []float64, rows int) (value float64) {
	for _, v := range y {
		if !(v > 0) {
			return math.Inf(1)
		}
		value -= elementary.Log(v)
	}
	b.assemble(y, 0, -1)
	logDet, ok := b.factor(rows)
	if !ok {
		return math.Inf(1)
	}
	users, energies := b.whiteUsers(), kernel.Vector(b.users)
	kernel.DotColumns(energies, &users, &users)
	for k := range b.slack {
		if b.slack[k] = 1 - float64(y[k]*(1+b.weight[k])*energies[k]); !(b.slack[k] > 0) {
			return math.Inf(1)
		}
		value -= elementary.Log(b.slack[k])
	}
	return value - logDet
}

// derivatives stores the gradient and the Hessian at a y inside the constraints. With
// cₖ = (1+γₖ)/sₖ, the part of the Hessian that passes through Z is
//
//	Re tr Ãᵢ(I + D)Ãⱼ,    D = Σₖ 2yₖcₖ r̃ₖᴴr̃ₖ.
//
// A user's Ã has rank one, so its entries need only products of rows.
func (b *barrier) derivatives(gradient []float64, hessian *mat.SymDense, y []float64) {
	v, users := len(b.rows), b.users
	b.at(y, v)
	columns, userColumns := b.work.View(0, b.r.Cols, b.size, b.adjoint.Cols), b.whiteUsers()
	kernel.Adjoint(&b.white, &columns, b.size, v)
	kernel.Mul(&b.gram, &b.white, &userColumns, 0) // r̃ₐr̃ₖᴴ
	kernel.Copy(&b.bent, &b.white)
	c := make([]float64, users)
	if users > 0 {
		inD := make([]float64, users)
		for k := range c {
			c[k] = (1 + b.weight[k]) / b.slack[k]
			inD[k] = 2 * y[k] * c[k]
		}
		from, to := b.white.View(0, 0, users, b.r.Cols), b.weighted.View(0, 0, users, b.r.Cols)
		kernel.ScaleRows(&to, &from, inD)
		kernel.Mul(&b.bent, &b.gram, &to, kernel.Add) // r̃ₐ(I + D)
		kernel.Mul(&b.bentGram, &b.bent, &userColumns, 0)
	}

	for t, l := range b.links[users:] {
		b.outer(&b.whiteTerms[t], &b.white, &b.white, l.first, b.weight[l.first:l.end], 0)
		b.outer(&b.bentTerm, &b.white, &b.bent, l.first, b.weight[l.first:l.end], 0)
		for u := range t + 1 {
			hessian.SetSym(users+u, users+t, kernel.Dot(b.whiteTerms[u].Flat(), b.bentTerm.Flat()))
		}
	}
	heard := make([]float64, len(y)*users) // r̃ₖÃᵢr̃ₖᴴ, which is −∂(rₖZ⁻¹rₖᴴ)/∂yᵢ
	for i, l := range b.links {
		gradient[i] = -1 / y[i]
		for a := l.first; a < l.end; a++ {
			gradient[i] -= float64(b.weight[a] * kernel.Dot(b.white.Row(a), b.white.Row(a)))
		}
		for k := range users {
			entry := 0.0
			for a := l.first; a < l.end; a++ {
				g, e := b.gram.At(a, k), b.bentGram.At(a, k)
				heard[k*len(y)+i] += float64(b.weight[a] * (float64(real(g)*real(g)) + float64(imag(g)*imag(g))))
				entry += float64(b.weight[a] * (float64(real(g)*real(e)) + float64(imag(g)*imag(e))))
			}
			hessian.SetSym(k, i, b.weight[k]*entry)
		}
		hessian.SetSym(i, i, hessian.At(i, i)+1/(y[i]*y[i]))
	}

	slope := make([]float64, len(y)) // of −log sₖ
	for k := range users {
		for i, h := range heard[k*len(y):][:len(y)] {
			slope[i] = -y[k] * c[k] * h
			hessian.SetSym(k, i, hessian.At(k, i)-float64(c[k]*h))
		}
		hessian.SetSym(k, k, hessian.At(k, k)-float64(c[k]*heard[k*len(y)+k]))
		slope[k] += float64(c[k] * real(b.gram.At(k, k)))
		for i, s := range slope {
			gradient[i] += s
			for j := range i + 1 {
				hessian.SetSym(j, i, hessian.At(j, i)+float64(s*slope[j]))
			}
		}
	}
}
