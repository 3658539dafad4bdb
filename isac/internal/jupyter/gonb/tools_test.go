//go:build unix

package gonb

import (
	"context"
	"io"
	"strings"
	"testing"

	"example.com/polarisac/isac/internal/jupyter/workspace"
)

// cancelOnWrite records a message, and then stops the build that the message announces.
type cancelOnWrite struct {
	strings.Builder
	cancel context.CancelFunc
}

func (w *cancelOnWrite) Write(p []byte) (int, error) {
	w.cancel()
	return w.Builder.Write(p)
}

func TestBuildSaysPreparingOnlyWhenItCompiles(t *testing.T) {
	root, err := workspace.Root(".")
	if err != nil {
		t.Fatal(err)
	}
	var warm strings.Builder
	for _, log := range []io.Writer{io.Discard, &warm} {
		if _, err := Build(t.Context(), root, log); err != nil {
			t.Fatal(err)
		}
	}
	if warm.Len() > 0 {
		t.Errorf("with everything in the cache, Build says %q", &warm)
	}
	t.Setenv("GOCACHE", t.TempDir())
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	cold := &cancelOnWrite{cancel: cancel}
	if _, _ = Build(ctx, root, cold); !strings.Contains(cold.String(), "Preparing the GoNB kernel") {
		t.Errorf("with an empty cache, Build says %q", cold)
	}
}
