// Package jsonpath finds values in decoded JSON, for tests.
package jsonpath

import (
	"strconv"
	"strings"
)

// LookUp returns the value at a path such as points/0/ber, or nil.
func LookUp(node any, path string) any {
	for key := range strings.SplitSeq(path, "/") {
		object, _ := node.(map[string]any)
		array, _ := node.([]any)
		node = object[key]
		if i, err := strconv.Atoi(key); err == nil && i < len(array) {
			node = array[i]
		}
	}
	return node
}
