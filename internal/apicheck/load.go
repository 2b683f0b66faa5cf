package main

import (
	"archive/zip"
	"bytes"
	"errors"
	"go/token"
	"go/types"
	"io/fs"
	"maps"
	"slices"
	"strings"

	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/go/gcexportdata"
	"golang.org/x/tools/go/packages"
)

// readExport reads the packages into one universe, so that a type is the same wherever it is used.
func readExport(path string) (_ *apidiff.Module, err error) {
	archive, err := zip.OpenReader(path)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, archive.Close()) }()
	module, files, universe := &apidiff.Module{}, token.NewFileSet(), map[string]*types.Package{}
	for _, entry := range archive.File {
		data, err := fs.ReadFile(archive, entry.Name)
		if err != nil {
			return nil, err
		}
		if name, isPackage := strings.CutSuffix(entry.Name, ".x"); !isPackage {
			module.Path = string(data)
		} else if _, err := gcexportdata.Read(bytes.NewReader(data), files, universe, name); err != nil {
			return nil, err
		}
	}
	if module.Packages = slices.Collect(maps.Values(universe)); module.Path == "" || module.Packages == nil {
		return nil, errors.New("it is not the export of a module")
	}
	return module, nil
}

func load(folder string) (*apidiff.Module, error) {
	loaded, err := packages.Load(&packages.Config{Dir: folder, Mode: packages.NeedName | packages.NeedTypes | packages.NeedModule}, "./...")
	if err != nil {
		return nil, err
	}
	if packages.PrintErrors(loaded) > 0 || len(loaded) == 0 {
		return nil, errors.New("the module does not build")
	}
	module := &apidiff.Module{Path: loaded[0].Module.Path}
	for _, p := range loaded {
		module.Packages = append(module.Packages, p.Types)
	}
	return module, nil
}
