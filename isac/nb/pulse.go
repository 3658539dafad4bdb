package nb

import (
	"html"

	"github.com/janpfeifer/gonb/gonbui"

	"example.com/polarisac/isac/internal/solve/pulse"
)

func init() {
	if gonbui.IsNotebook {
		pulse.Open = openPulse
	}
}

// openPulse shows a long solve below its cell. Like a [Progress], it leaves nothing in a saved notebook.
func openPulse() pulse.Display {
	place := NewProgress("", 0)
	return func(line string) {
		if line == "" {
			place.send("", "")
			gonbui.Sync()
			return
		}
		place.send(`<div class="tex2jax_ignore mathjax_ignore"><progress></progress> `+html.EscapeString(line)+`</div>`, line)
	}
}
