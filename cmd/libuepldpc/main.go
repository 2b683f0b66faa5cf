// Libuepldpc is the C library, which "make lib" builds. uepldpc.h declares it, and
// docs/c.md is its manual.
package main

func main() {}
