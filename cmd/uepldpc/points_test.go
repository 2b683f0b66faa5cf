package main

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/uepldpc/uepldpc/internal/testing/proptest"
)

func TestPoints(t *testing.T) {
	for text, want := range map[string]string{
		"0.8:1.4:0.2":         "[0.8 1 1.2 1.4]",
		"-1, 0:1:0.4 ,3":      "[-1 0 0.4 0.8 3]",
		"2:1:-0.5":            "[2 1.5 1]",
		"1:1:0.5":             "[1]",
		"0.30000000000000004": "[0.3]",
		"0:0.5:3":             "START:STOP:STEP",
		"0.8:0.2:1.4":         "START:STOP:STEP",
		"1:2":                 "START:STOP:STEP",
		"1:2:0":               "step must be",
		"0:1:0.001":           "limit is 1000",
		"1,":                  "not a number",
		"nan":                 "not a number",
		"1e300":               "not a number",
	} {
		if got := fmt.Sprint(decibels.appendPoints(nil, text)); !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestRangesHoldTheNumbersAsTyped(t *testing.T) {
	proptest.Check(t, func(t *rapid.T) {
		start, step, steps := rapid.IntRange(-999, 999).Draw(t, "start"), rapid.IntRange(1, 150).Draw(t, "step"), rapid.IntRange(1, 50).Draw(t, "steps")
		var want []float64
		for i := range steps + 1 {
			db, err := strconv.ParseFloat(fmt.Sprintf("%de-2", start+i*step), 64)
			if err != nil {
				t.Fatal(err)
			}
			want = append(want, db)
		}
		if got, err := decibels.appendPoints(nil, fmt.Sprintf("%de-2:%de-2:%de-2", start, start+steps*step, step)); err != nil || !slices.Equal(got, want) {
			t.Fatalf("got %v, %v; want %v", got, err, want)
		}
	})
}

func FuzzPoints(f *testing.F) {
	f.Add("0.8:1.4:0.2,2,-1:-3:-1")
	f.Fuzz(func(t *testing.T, text string) {
		points, err := decibels.appendPoints(nil, text)
		outside := slices.ContainsFunc(points, func(db float64) bool { return math.IsNaN(db) || math.Abs(db) > decibels.high })
		if err == nil && (len(points) == 0 || len(points) > maxPoints || outside) {
			t.Fatalf("got %v", points)
		}
	})
}
