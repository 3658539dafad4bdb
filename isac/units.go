package isac

import "example.com/polarisac/isac/internal/numeric/num"

// DB converts a power ratio to decibels. Ratios below 1e-30 give −300 dB, never −Inf.
func DB(ratio float64) float64 { return num.DB(ratio) }

// Watts converts a power in dBm to watts.
func Watts(dBm float64) float64 { return num.FromDB(dBm - 30) }
