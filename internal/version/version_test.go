package version

import (
	"runtime/debug"
	"testing"
)

func TestChoose(t *testing.T) {
	const unfilled = "$Format"
	ours := debug.Module{Path: module, Version: "v1.2.0"}
	theirs := debug.Module{Path: "example.com/modem", Version: "v9.0.0"}
	replaced := func(path, version string) *debug.BuildInfo {
		required := debug.Module{Path: module, Version: "v1.2.0", Replace: &debug.Module{Path: path, Version: version}}
		return &debug.BuildInfo{Main: theirs, Deps: []*debug.Module{&required}}
	}
	for _, c := range []struct {
		build             *debug.BuildInfo
		tag, commit, want string
	}{
		{&debug.BuildInfo{Main: ours}, unfilled, unfilled, "v1.2.0"},
		{&debug.BuildInfo{Main: theirs, Deps: []*debug.Module{&ours}}, unfilled, unfilled, "v1.2.0"},
		{&debug.BuildInfo{Main: theirs}, unfilled, unfilled, unknown},
		{&debug.BuildInfo{Main: debug.Module{Path: module}}, unfilled, unfilled, unknown},
		{nil, unfilled, unfilled, unknown},
		{replaced("../uepldpc", unknown), unfilled, unfilled, unknown},
		{replaced(module, "v1.1.0"), unfilled, unfilled, "v1.1.0"},
		{replaced("example.com/fork", "v1.1.0"), unfilled, unfilled, "example.com/fork@v1.1.0"},
		{&debug.BuildInfo{Main: ours}, "v1.3.0", "abc1234", "v1.3.0"},
		{nil, "", "abc1234", "abc1234"},
		{nil, "%(describe)", "abc1234", "abc1234"}, // a git too old to describe
	} {
		if got := choose(c.build, c.tag, c.commit); got != c.want {
			t.Errorf("got %q for %+v", got, c)
		}
	}
}
