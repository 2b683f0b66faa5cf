// A C library that prints its version.
package main

import "C"

import (
	"os"

	"github.com/uepldpc/uepldpc/internal/version"
)

//export Print
func Print() { _, _ = os.Stdout.WriteString(version.String()) }

func main() {}
