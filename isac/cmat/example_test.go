package cmat_test

import (
	"fmt"

	"example.com/polarisac/isac/cmat"
)

func Example() {
	h, w := cmat.Column(1, 1i), cmat.Column(2, 1i)
	fmt.Println(cmat.Mul(h.H(), w).Scalar())
	fmt.Println(cmat.Mul(h, h.H()))
	// Output:
	// (3+0i)
	// [   1  0-1i]
	// [0+1i     1]
}

func ExampleKron() {
	fmt.Println(cmat.Kron(cmat.Column(1, -1), cmat.Identity(2)))
	// Output:
	// [ 1   0]
	// [ 0   1]
	// [-1   0]
	// [ 0  -1]
}

func ExampleBlockDiag() {
	fmt.Println(cmat.BlockDiag(cmat.Column(1, 0), cmat.Column(0.6, 0.8)))
	// Output:
	// [1    0]
	// [0    0]
	// [0  0.6]
	// [0  0.8]
}

func ExampleDot() {
	h, w := cmat.Column(1, 1i), cmat.Column(2i, 1)
	fmt.Println(cmat.Dot(h, w), cmat.Abs2(cmat.Dot(h, w))) // hᴴw and |hᴴw|²
	// Output: (0+1i) 1
}
