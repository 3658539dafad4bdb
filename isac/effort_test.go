//go:build !integration

package isac_test

const thorough = false
