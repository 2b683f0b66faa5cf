//go:build cuda

package testdriver

/*
#cgo LDFLAGS: -ldl
#include <dlfcn.h>
#include <stdint.h>

typedef uintptr_t word;

// Every entry point takes at most 11 integers or pointers, and ignores the rest.
static int invoke(void *function, word *a) {
	typedef int entry(word, word, word, word, word, word, word, word, word, word, word);
	return ((entry *)function)(a[0], a[1], a[2], a[3], a[4], a[5], a[6], a[7], a[8], a[9], a[10]);
}
*/
import "C"

import (
	"fmt"
	"sync"
	"unsafe"
)

// open shares the library's state with whoever else in the process opens it.
var open = sync.OnceValues(func() (unsafe.Pointer, error) {
	path, err := Library()
	if err != nil {
		return nil, err
	}
	library := C.dlopen((*C.char)(cString(path)), C.RTLD_NOW)
	if library == nil {
		return nil, fmt.Errorf("cannot load %s: %s", path, C.GoString(C.dlerror()))
	}
	return library, nil
})

// call runs an entry point of the test driver and returns its status.
//
//go:uintptrescapes
func call(name string, args ...uintptr) (int, error) {
	library, err := open()
	if err != nil {
		return 0, err
	}
	function := C.dlsym(library, (*C.char)(cString(name)))
	if function == nil {
		return 0, fmt.Errorf("the test driver lacks %s", name)
	}
	var words [11]C.word
	for i, arg := range args {
		words[i] = C.word(arg)
	}
	return int(C.invoke(function, &words[0])), nil
}

func cString(text string) unsafe.Pointer {
	return unsafe.Pointer(&append([]byte(text), 0)[0])
}
