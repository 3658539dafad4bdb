//go:build integration

package samebits

func init() { targets = append(targets, []string{"GOARCH=amd64", "GOAMD64=v3"}) }
