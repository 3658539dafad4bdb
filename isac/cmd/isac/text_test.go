package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func TestTextShowsWhatAReaderSees(t *testing.T) {
	const notebook = `{"nbformat": 4, "cells": [
		{"cell_type": "markdown", "source": ["# Title\r\n", "Words"]},
		{"cell_type": "code", "execution_count": 7, "source": "%%\nshow()", "outputs": [
			{"output_type": "stream", "name": "stdout", "text": "one\ntwo\n"},
			{"output_type": "display_data", "data": {"text/plain": ["a  b\n"], "text/html": "<table>"}},
			{"output_type": "display_data", "data": {"text/plain": "Figure", "image/png": "AAAA"}},
			{"output_type": "error", "ename": "E"}]}]}`
	text := func(content string) (stdout, stderr string) {
		path := filepath.Join(t.TempDir(), "a.ipynb")
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		var out, warnings strings.Builder
		if status := execute(t.Context(), []string{"text", path}, &out, &warnings); status != 0 {
			t.Fatalf("status %d: %s", status, &warnings)
		}
		return out.String(), warnings.String()
	}
	got, _ := text(notebook)
	const want = "---- markdown\n# Title\nWords\n---- code\n%%\nshow()\n> one\n> two\n> a  b\n> Figure\n> [image/png]\n> [error]\n"
	if regexp.MustCompile(` [0-9a-f]{8}\]`).ReplaceAllString(got, "]") != want {
		t.Errorf("got\n%s", got)
	}
	if recounted, _ := text(strings.Replace(notebook, "7", "8", 1)); recounted != got {
		t.Error("the execution count shows")
	}
	if redrawn, _ := text(strings.Replace(notebook, "AAAA", "AAAB", 1)); redrawn == got {
		t.Error("a changed picture does not show")
	}
	conflict := "<<<<<<< HEAD\n" + notebook
	if raw, warning := text(conflict); raw != conflict || !strings.Contains(warning, "line 1") {
		t.Errorf("a conflict gives %q and %q", raw, warning)
	}
}
