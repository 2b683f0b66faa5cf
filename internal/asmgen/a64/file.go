// Package a64 writes Go assembly for arm64 from virtual registers, as avo does for x86-64.
// Go's assembler lacks much of NEON, so vector arithmetic is written as words, each with
// its instruction in ARM's own syntax as a comment.
package a64

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/types"
	"log"
	"strings"
)

// A File collects functions and their Go declarations.
type File struct {
	text, stubs strings.Builder
	labels      int

	// These belong to the function being written.
	code      []instruction
	registers []Register
	loops     []span
	arguments map[string]argument
}

type instruction struct {
	format   string
	word     uint32 // 0 for Go's syntax
	operands []any
}

type argument struct{ offset, size int }

// Text returns the assembly.
func (f *File) Text() string { return f.text.String() }

// Stubs returns the declarations.
func (f *File) Stubs() string { return f.stubs.String() }

// Function writes a function without a frame. It has at most one result.
func (f *File) Function(name, signature, doc string, body func()) {
	f.code, f.registers, f.loops = nil, nil, nil
	size := f.layOut(signature)
	body()
	f.Emit("RET")
	if !f.allocate() {
		log.Fatalf("%s: out of registers", name)
	}
	declaration := "func " + name + strings.TrimPrefix(signature, "func")
	fmt.Fprintf(&f.stubs, "\n// %s %s\n//\n//go:noescape\n%s\n", name, doc, declaration)
	fmt.Fprintf(&f.text, "\n// %s\nTEXT ·%s(SB), NOSPLIT, $0-%d\n", declaration, name, size)
	for _, in := range f.code {
		f.text.WriteString(in.String() + "\n")
	}
}

func (in instruction) String() string {
	text := fmt.Sprintf(in.format, in.operands...)
	switch {
	case strings.HasSuffix(text, ":"):
		return text
	case in.word == 0:
		return "\t" + text
	}
	word := in.word
	for i, operand := range in.operands {
		word |= uint32(operand.(Register).number) << [...]int{0, 5, 16}[i]
	}
	return fmt.Sprintf("\tWORD $0x%08x // %s", word, text)
}

// layOut finds the arguments, and returns their size.
func (f *File) layOut(signature string) (end int) {
	parsed, err := parser.ParseExpr(signature)
	if err != nil {
		log.Fatal(err)
	}
	f.arguments = map[string]argument{}
	add := func(name string, kind ast.Expr) {
		size, small := map[string]int{"bool": 1, "int32": 4, "uint32": 4, "float32": 4}[types.ExprString(kind)]
		if !small {
			size = 8
		}
		end = (end + size - 1) / size * size
		f.arguments[name], end = argument{end, size}, end+size
	}
	function := parsed.(*ast.FuncType)
	for _, field := range function.Params.List {
		for _, name := range field.Names {
			add(name.Name, field.Type)
		}
	}
	if function.Results != nil {
		end = (end + 7) &^ 7
		add("ret", function.Results.List[0].Type)
	}
	return end
}

var moves = map[int]string{1: "MOVB", 4: "MOVWU", 8: "MOVD"}

// Param loads an argument, or the bits of one that is a float.
func (f *File) Param(name string) Register {
	a, known := f.arguments[name]
	if !known {
		log.Panicf("no argument %s", name)
	}
	return f.Scalar(moves[a.size]+" %s+%d(FP)", name, a.offset)
}

// Result stores the function's result.
func (f *File) Result(r Register) {
	a := f.arguments["ret"]
	f.Emit(moves[a.size]+" R%v, ret+%d(FP)", r, a.offset)
}

// Emit adds an instruction in Go's syntax.
func (f *File) Emit(format string, operands ...any) { f.add(instruction{format, 0, operands}) }

// Scalar adds an instruction in Go's syntax, with a new general register as its last operand.
func (f *File) Scalar(format string, operands ...any) Register {
	r := f.newRegister(false)
	f.Emit(format+", R%v", append(operands, r)...)
	return r
}

// Vector is Scalar for a vector register. The format ends in its letter, F or V.
func (f *File) Vector(format string, operands ...any) Register {
	r := f.newRegister(true)
	f.Emit(format+"%v", append(operands, r)...)
	return r
}

// Do applies an operation, and returns a new vector register.
func (f *File) Do(op Op, sources ...Register) Register {
	return f.Into(f.newRegister(true), op, sources...)
}

// Into applies an operation, and returns its destination.
func (f *File) Into(to Register, op Op, sources ...Register) Register {
	operands := []any{to}
	for _, r := range sources {
		operands = append(operands, r)
	}
	f.add(instruction{op.format, op.word, operands})
	return to
}

// Loop emits a body that may branch back to its start.
func (f *File) Loop(body func(start string)) {
	label, first := f.newLabel("loop"), len(f.code)
	f.Emit("%s:", label)
	body(label)
	f.loops = append(f.loops, span{first, len(f.code)})
}

// Block emits a body that may branch to its end.
func (f *File) Block(body func(end string)) {
	label := f.newLabel("end")
	body(label)
	f.Emit("%s:", label)
}

func (f *File) newLabel(name string) string {
	f.labels++
	return fmt.Sprint(name, f.labels)
}
