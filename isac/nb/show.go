package nb

import (
	"bytes"
	"fmt"
	"image/png"
	"strings"

	"github.com/janpfeifer/gonb/gonbui"
	"github.com/janpfeifer/gonb/gonbui/protocol"
)

// An Item is something that [Show] displays: text, a table or a picture.
// The zero Item shows nothing.
type Item struct {
	text     string // the plain form, and the only one outside a kernel
	html     string
	markdown string
	png      []byte
	width    int // of the picture on the page, in CSS pixels; 0 for its own size
	height   int
	parts    []Item // shown after the above
}

// Show displays the items below the cell, in order, and returns once the kernel has them.
// The output of fmt.Print is sent separately and may appear before or after them, so use [Text]
// where the order matters.
func Show(items ...Item) {
	for _, item := range items {
		item.send()
	}
	gonbui.Sync() // without it, the cell can exit before its output is read
}

// Text is preformatted text, formatted as by fmt.Sprintf. Nothing in it is markup.
func Text(format string, args ...any) Item { return Item{text: fmt.Sprintf(format, args...)} }

// Markdown is Markdown with LaTeX between dollar signs, formatted as by fmt.Sprintf.
// The arguments are read as markup too, so show text from files with [Text] or [Table].
func Markdown(format string, args ...any) Item {
	source := fmt.Sprintf(format, args...)
	return Item{markdown: source, text: source}
}

// HTML is markup shown as it is, with the text that replaces it outside a kernel.
func HTML(markup, text string) Item { return Item{html: markup, text: text} }

// PNG is an encoded picture with the text that replaces it outside a kernel. It is shown width
// CSS pixels wide, or at its own size if width is 0. A picture with twice that many pixels looks
// sharp on high-resolution screens. Data that is not a PNG fails the cell.
func PNG(data []byte, width int, text string) Item {
	size, err := png.DecodeConfig(bytes.NewReader(data))
	Check(err)
	return Item{png: data, width: width, height: width * size.Height / size.Width, text: text}
}

// Group is several items shown as one.
func Group(items ...Item) Item { return Item{parts: items} }

// String returns the item as plain text.
func (item Item) String() string {
	var lines []string
	if item.text != "" {
		lines = append(lines, strings.TrimRight(item.text, "\n"))
	}
	for _, part := range item.parts {
		if text := part.String(); text != "" {
			lines = append(lines, text)
		}
	}
	return strings.Join(lines, "\n")
}

func (item Item) send() {
	if !gonbui.IsNotebook {
		if text := item.String(); text != "" {
			fmt.Println(text)
		}
		return
	}
	if display := item.display(); len(display.Data) > 0 {
		gonbui.SendData(display)
		Check(gonbui.Error())
	}
	for _, part := range item.parts {
		part.send()
	}
}

// display returns the item, without its parts, as a Jupyter MIME bundle.
func (item Item) display() *protocol.DisplayData {
	display := &protocol.DisplayData{Data: map[protocol.MIMEType]any{}}
	for mime, content := range map[protocol.MIMEType]string{
		protocol.MIMETextPlain:    item.text,
		protocol.MIMETextHTML:     item.html,
		protocol.MIMETextMarkdown: item.markdown,
	} {
		if content != "" {
			display.Data[mime] = content
		}
	}
	if item.png != nil {
		display.Data[protocol.MIMEImagePNG] = item.png
		if item.width > 0 {
			display.Metadata = map[string]any{
				string(protocol.MIMEImagePNG): map[string]int{"width": item.width, "height": item.height},
			}
		}
	}
	return display
}
