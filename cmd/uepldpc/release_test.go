package main

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// releaseFolder holds what the last release wrote and printed.
const releaseFolder = "testdata/d6eeca6/"

// ofTheMachine are the fields that differ between two runs of one release.
var ofTheMachine = []string{"tool_version", "command", "backend", "hardware", "seconds"}

func releaseLines(t *testing.T, name string) (lines [][]string) {
	t.Helper()
	text, err := os.ReadFile(releaseFolder + name)
	must(t, err)
	for line := range strings.Lines(string(text)) {
		if !strings.HasPrefix(line, "#") {
			lines = append(lines, strings.Fields(line))
		}
	}
	if lines == nil {
		t.Fatalf("%s is empty", name)
	}
	return lines
}

func TestReleasedFlagsRemain(t *testing.T) {
	app := newApp(io.Discard, io.Discard)
	for _, words := range releaseLines(t, "flags.txt") {
		command, name := app.Command(words[0]), strings.TrimLeft(words[1], "-")
		if command == nil || !slices.ContainsFunc(command.Flags, flagNamed(name)) || takesValue(command, name) != (len(words) > 2) {
			t.Errorf("there is no longer %q", words)
		}
	}
}

// The stored files open, and their runs resume to the counts that the release gave.
func TestReleasedCommandsGiveTheSame(t *testing.T) {
	for _, words := range releaseLines(t, "commands.txt") {
		name, values := words[0], words[1] == "values"
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			command := exec.CommandContext(t.Context(), "uepldpc", words[2:]...)
			command.Dir, command.Stderr = t.TempDir(), t.Output()
			must(t, os.CopyFS(command.Dir, os.DirFS(releaseFolder+"stored")))
			got, err := command.Output()
			must(t, err)
			if filepath.Ext(name) == ".csv" {
				got, err = os.ReadFile(filepath.Join(command.Dir, "out.csv"))
				must(t, err)
			}
			want, err := os.ReadFile(releaseFolder + "printed/" + name)
			must(t, err)
			wantKept(t, name, parseOutput(t, name, want), parseOutput(t, name, got), values)
		})
	}
}

// parseOutput gives a table's rows the form of JSON objects. The headings keep their places.
func parseOutput(t *testing.T, name string, text []byte) (document any) {
	t.Helper()
	if filepath.Ext(name) == ".json" {
		must(t, json.Unmarshal(text, &document))
		return document
	}
	records, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	must(t, err)
	var rows []any
	for _, record := range records[1:] {
		row := map[string]any{}
		for i, heading := range records[0] {
			row[heading], row[fmt.Sprintf("%s in column %d", heading, i+1)] = record[i], true
		}
		rows = append(rows, row)
	}
	return rows
}

// wantKept allows new fields. Without values, a list need only keep the fields of its first entry.
func wantKept(t *testing.T, path string, old, now any, values bool) {
	t.Helper()
	if reflect.TypeOf(old) != reflect.TypeOf(now) {
		t.Errorf("%s was %.80v, and is %.80v", path, old, now)
		return
	}
	switch old := old.(type) {
	case map[string]any:
		for key, value := range old {
			wantKept(t, path+"/"+key, value, now.(map[string]any)[key], values && !slices.Contains(ofTheMachine, key))
		}
	case []any:
		list := now.([]any)
		if !values {
			old = old[:min(len(old), 1)]
		}
		if len(list) < len(old) || values && len(list) > len(old) {
			t.Errorf("%s had %d entries, and has %d", path, len(old), len(list))
			return
		}
		for i, value := range old {
			wantKept(t, fmt.Sprint(path, "/", i), value, list[i], values)
		}
	default:
		if values && old != now {
			t.Errorf("%s was %v, and is %v", path, old, now)
		}
	}
}
