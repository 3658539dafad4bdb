// Package samebits has only tests. They check that no result depends on arithmetic whose rounding
// differs between processors. Package elementary explains how to avoid such arithmetic.
package samebits
