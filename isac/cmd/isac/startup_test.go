package main

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// Every command pays for initializing all that is linked, and these cost the most.
func TestHeavyPackagesStayOut(t *testing.T) {
	listed, err := exec.Command("go", "list", "-deps", ".").Output()
	if err != nil {
		t.Fatal(err)
	}
	for _, heavy := range []string{"net/http", "crypto/tls", "github.com/janpfeifer/gonb/gonbui"} {
		if slices.Contains(strings.Fields(string(listed)), heavy) {
			t.Errorf("the command imports %s, directly or through a dependency", heavy)
		}
	}
}
