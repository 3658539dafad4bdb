// Package samebits has only tests. They keep the code that feeds a result free of arithmetic whose
// rounding depends on the processor; package elementary says how to write such code.
package samebits
