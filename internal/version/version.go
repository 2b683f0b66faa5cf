// Package version names the release that a program was built from, and the build itself.
package version

import (
	"cmp"
	"runtime/debug"
	"strings"
	"sync"
)

const (
	module  = "github.com/uepldpc/uepldpc"
	unknown = "(devel)"
	// git archive fills these in, since .gitattributes marks this file export-subst.
	archiveTag    = "$Format:%(describe:tags=true,match=v[0-9]*)$"
	archiveCommit = "$Format:%h$"
)

// String returns the version of this module, in a program that may be someone else's, and
// then the build: no version tells of an edited archive, or two dirty trees apart.
func String() string { return described() }

var described = sync.OnceValue(func() string {
	build, _ := debug.ReadBuildInfo()
	text := choose(build, archiveTag, archiveCommit)
	if id := identify(ownFile(build)); id != "" {
		text += " (" + id + ")"
	}
	return text
})

// choose trusts an archive over the main module's version, which Go takes from any
// repository that the archive is unpacked in.
func choose(build *debug.BuildInfo, tag, commit string) string {
	if !strings.HasPrefix(commit, "$") {
		if strings.HasPrefix(tag, "v") {
			return tag
		}
		return commit
	}
	if build != nil {
		for _, m := range append([]*debug.Module{&build.Main}, build.Deps...) {
			if m.Path == module {
				return versionOf(m)
			}
		}
	}
	return unknown
}

// versionOf does not give the version that was required if other source took its place.
func versionOf(m *debug.Module) string {
	source := cmp.Or(m.Replace, m)
	switch version := cmp.Or(source.Version, unknown); {
	case version == unknown, source.Path == module:
		return version
	default:
		return source.Path + "@" + version
	}
}
