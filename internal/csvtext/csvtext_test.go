package csvtext

import (
	"strings"
	"testing"
)

func TestTextStaysText(t *testing.T) {
	var out strings.Builder
	err := Write(&out, []string{"a", "b"}, [][]any{{"=1+1", -1.5}, {" @x", nil}, {`say "a,b"`, ""}})
	if want := "a,b\n'=1+1,-1.5\n' @x,\n\"say \"\"a,b\"\"\",\n"; err != nil || out.String() != want {
		t.Errorf("got %q, %v", out.String(), err)
	}
}
