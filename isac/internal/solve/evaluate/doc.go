// Package evaluate computes the SINRs (12) and SCNRs (14) of a design, their gradients and the
// optimal receive filters, on the vector kernels and without allocating.
//
// It takes a channel and a description of the antenna ports, and knows no scenario, scheme, objective
// or solver. [NewLinks] arranges a channel for the kernels once. Any number of [Evaluator] values can
// then use it.
//
// The comments and names in this package use these terms:
//
//   - A forward pass computes the SINRs and SCNRs at a point, and a backward pass their gradient. The
//     "last forward point" is the point of the last forward pass.
//   - A ratio is an SINR or an SCNR. A beam is a column of W. An object is a target or a clutter source.
//   - The merit is the function that a solver minimizes, such as the augmented Lagrangian.
//   - A turn is a small change δθ of the polarization angles.
//   - What a receiver "hears" of a stream or an echo is its amplitude or power at that receiver's output.
//   - The harm at a receiver is the derivative of the merit with respect to its interference power.
//   - A null is a direction into which a beam or a filter puts almost no power. Nulls become deep at a
//     high SNR, and the Hessian is then ill-conditioned.
package evaluate
