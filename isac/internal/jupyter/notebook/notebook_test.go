package notebook

import (
	"encoding/json"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"example.com/polarisac/isac/internal/property"
)

// saved is laid out as Jupyter saves, with parts that the runner does not interpret.
const saved = `{
 "cells": [
  {
   "attachments": {
    "a.png": {
     "image/png": "AAAA"
    }
   },
   "cell_type": "markdown",
   "id": "intro",
   "metadata": {
    "tags": [
     "x"
    ]
   },
   "source": [
    "# γ < 1 & more\n",
    "text"
   ]
  },
  {
   "cell_type": "code",
   "execution_count": null,
   "id": "empty",
   "metadata": {},
   "outputs": [],
   "source": []
  }
 ],
 "metadata": {
  "scale": 1.50
 },
 "nbformat": 4,
 "nbformat_minor": 5
}
`

func rewrite(t *testing.T, file string) string {
	t.Helper()
	n, err := Parse([]byte(file))
	if err != nil {
		t.Fatal(err)
	}
	data, err := n.Bytes()
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestEveryEncodingIsRewrittenAsJupyterSaves(t *testing.T) {
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(saved)
	if err != nil {
		t.Fatal(err)
	}
	for name, file := range map[string]string{
		"as saved": saved, "BOM": "\ufeff" + saved, "UTF-16": utf16, "CRLF": strings.ReplaceAll(saved, "\n", "\r\n"),
	} {
		if got := rewrite(t, file); got != saved {
			t.Errorf("%s: got\n%s", name, got)
		}
	}
}

func TestEqualCellsGetDistinctRepeatableIDs(t *testing.T) {
	const cell = `{"cell_type":"markdown","source":"same"}`
	const file = `{"nbformat":4,"nbformat_minor":5,"cells":[` + cell + "," + cell + "]}"
	first := rewrite(t, file)
	if first != rewrite(t, file) || first != rewrite(t, first) {
		t.Error("the ids change between runs")
	}
	if n, _ := Parse([]byte(first)); n.Cells[0].ID == "" || n.Cells[0].ID == n.Cells[1].ID {
		t.Errorf("ids %q and %q", n.Cells[0].ID, n.Cells[1].ID)
	}
	if old := rewrite(t, strings.Replace(file, ":5", ":4", 1)); strings.Contains(old, `"id"`) {
		t.Error("format 4.4 allows no ids")
	}
}

func TestParseNamesTheFault(t *testing.T) {
	for file, want := range map[string]string{
		"":                           "line 1",
		"{\n\n<<<<<<< HEAD\n":        "line 3",
		"{\n\"caf\xe9\": 1}":         "line 2 is not UTF-8",
		"{}":                         "nbformat",
		"[]":                         "not a Jupyter notebook",
		`{"nbformat": 3}`:            "format 3",
		`{"cells": [{"source": 1}]}`: "not a Jupyter notebook",
	} {
		if _, err := Parse([]byte(file)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Parse(%q) = %v, want %q", file, err, want)
		}
	}
}

func TestOutputsDoNotDependOnArrival(t *testing.T) {
	const want = `[{"name":"stdout","output_type":"stream","text":["a\n","bc"]},` +
		`{"data":{"text/plain":["3\n","4"]},"metadata":{},"output_type":"display_data"},` +
		`{"data":{"text/plain":["2"]},"metadata":{},"output_type":"display_data"},` +
		`{"name":"stderr","output_type":"stream","text":["oh"]}]`
	property.Check(t, func(t *rapid.T) {
		var c Collector
		streams := map[string]string{"stdout": "a\nbc", "stderr": "oh"}
		displays := [][2]string{{"id", `"1"`}, {"", `"2"`}, {"id", `"3\n4"`}}
		for _, pipe := range rapid.Permutation(strings.Fields("stdout stdout stdout stdout stderr stderr d d d")).Draw(t, "order") {
			if pipe != "d" {
				c.Stream(pipe, streams[pipe][:1])
				streams[pipe] = streams[pipe][1:]
				continue
			}
			if err := c.Display(displays[0][0], map[string]json.RawMessage{"text/plain": []byte(displays[0][1])}, nil); err != nil {
				t.Fatal(err)
			}
			displays = displays[1:]
		}
		if got, err := json.Marshal(c.Outputs()); err != nil || string(got) != want {
			t.Fatalf("got %s, %v", got, err)
		}
	})
}

func TestLanguage(t *testing.T) {
	for metadata, want := range map[string]string{
		`{}`:                                                "",
		`{"language_info": {"name": "python"}}`:             "python",
		`{"kernelspec": {"name": "python3"}}`:               "python3",
		`{"kernelspec": {"name": "gonb"}}`:                  "go",
		`{"kernelspec": 1, "language_info": {"name": "R"}}`: "r",
		`{"kernelspec": {"name": "mine"}, "language_info": {"name": "go"}}`:       "go",
		`{"kernelspec": {"language": "Go"}, "language_info": {"name": "python"}}`: "go",
	} {
		if got := (&Notebook{Metadata: []byte(metadata)}).Language(); got != want {
			t.Errorf("%s: %q, want %q", metadata, got, want)
		}
	}
}

func TestCutCharactersAreCounted(t *testing.T) {
	var c Collector
	for _, piece := range []string{"a\ufffd\ufffdb\ufffd", "\ufffd\ufffdc\ufffd", "d"} {
		c.Stream("stdout", piece)
		c.Stream("stderr", "\ufffde")
	}
	if c.Lost != 1 {
		t.Errorf("counted %d", c.Lost)
	}
}
