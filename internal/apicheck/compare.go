package main

import (
	"go/types"
	"slices"
	"strings"

	"golang.org/x/exp/apidiff"
)

// These stand before the names in a joined package, where the first letter decides what is exported.
const public, private = "Public:", "private:"

// breaks lists the incompatible changes. It uses up both modules.
func breaks(released, current *apidiff.Module) (found []string) {
	plain := strings.NewReplacer(public, "", private, "")
	for _, change := range apidiff.Changes(join(released), join(current)).Changes {
		if !change.Compatible {
			found = append(found, plain.Replace(change.Message))
		}
	}
	return found
}

// join moves a module's declarations into one package. Apidiff follows an alias only within
// a package. A type that has moved to another it calls changed, and never looks inside it.
func join(module *apidiff.Module) *types.Package {
	joined := types.NewPackage(module.Path, "joined")
	for _, p := range module.Packages {
		folder, ours := strings.CutPrefix(p.Path()+"/", module.Path+"/")
		if !ours || p.Name() == "main" {
			continue
		}
		for _, name := range p.Scope().Names() {
			object, prefix := p.Scope().Lookup(name), public
			if !object.Exported() || slices.Contains(strings.Split(folder, "/"), "internal") {
				prefix = private
			}
			joined.Scope().Insert(move(object, joined, prefix+strings.TrimSuffix(folder, "/")+"."+name))
		}
	}
	return joined
}

func move(object types.Object, to *types.Package, name string) types.Object {
	switch o := object.(type) {
	case *types.TypeName:
		// In place, since every use of the type points at this object.
		*o = *types.NewTypeName(o.Pos(), to, name, o.Type())
		return o
	case *types.Const:
		return types.NewConst(o.Pos(), to, name, o.Type(), o.Val())
	case *types.Func:
		return types.NewFunc(o.Pos(), to, name, o.Signature())
	default:
		return types.NewVar(o.Pos(), to, name, o.Type())
	}
}
