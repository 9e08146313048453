package api

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/spheremc/spheremc/internal/testing/apirecord"
)

const module = "github.com/spheremc/spheremc/"

var public = []string{"sphmc", "sphmc/diag", "sphmc/draws", "sphmc/likelihood", "model", "pde", "densityest", "study", "study/plots", "figure", "plots", "notebook", "table"}

func goCommand(t *testing.T, dir string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "go", args...)
	var stderr strings.Builder
	cmd.Dir, cmd.Stderr = dir, &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("go %v: %v\n%s", args, err, &stderr)
	}
	return string(out)
}

func TestExportedNames(t *testing.T) {
	compiled := map[string]string{}
	args := []string{"list", "-deps", "-export", "-f", "{{.ImportPath}} {{.Export}}"}
	for _, name := range public {
		args = append(args, module+name)
	}
	for line := range strings.Lines(goCommand(t, ".", args...)) {
		path, file, _ := strings.Cut(strings.TrimSpace(line), " ")
		compiled[path] = file
	}
	imports := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(compiled[path]) })
	var lines []string
	for _, name := range public {
		pkg, err := imports.Import(module + name)
		if err != nil {
			t.Fatal(err)
		}
		for _, identifier := range pkg.Scope().Names() {
			if object := pkg.Scope().Lookup(identifier); object.Exported() {
				lines = append(lines, promises(name+"."+identifier, object)...)
			}
		}
	}
	apirecord.Check(t, "go.txt", lines)
}

func promises(name string, object types.Object) []string {
	switch object := object.(type) {
	case *types.Const:
		return []string{fmt.Sprintf("%s const %s = %v", name, spell(object.Type()), object.Val())}
	case *types.TypeName:
		return typePromises(name, object.Type())
	}
	return []string{name + " " + spell(object.Type())}
}

func typePromises(name string, named types.Type) (lines []string) {
	kind := spell(named.Underlying())
	var open []string // the methods of an interface that users can implement, to which none may be added
	sealed := false
	for _, receiver := range []types.Type{named, types.NewPointer(named)} {
		for method := range types.NewMethodSet(receiver).Methods() {
			if m := method.Obj(); m.Exported() {
				open = append(open, m.Name())
				if receiver == named || types.NewMethodSet(named).Lookup(m.Pkg(), m.Name()) == nil {
					lines = append(lines, fmt.Sprintf("%s.%s method of %s %s", name, m.Name(), spell(receiver), spell(m.Type())))
				}
			} else {
				sealed = true
			}
		}
	}
	switch underlying := named.Underlying().(type) {
	case *types.Struct:
		kind = "struct"
		for i := range underlying.NumFields() {
			if f := underlying.Field(i); f.Exported() {
				lines = append(lines, strings.TrimSpace(fmt.Sprintf("%s.%s field %s %s", name, f.Name(), spell(f.Type()), underlying.Tag(i))))
			}
		}
		if types.Comparable(named) {
			lines = append(lines, name+" is comparable")
		}
	case *types.Interface:
		if kind = fmt.Sprint("interface ", open); sealed {
			kind = "sealed interface"
		} else if name == "figure.Block" { // which was released sealed; open, it promises that and more
			lines = append(lines, name+" type sealed interface")
		}
	}
	return append(lines, name+" type "+kind)
}

// spell writes a type without the names of parameters, which promise nothing.
func spell(t types.Type) string {
	signature, ok := t.(*types.Signature)
	if !ok {
		return types.TypeString(t, (*types.Package).Name)
	}
	list := func(tuple *types.Tuple) string {
		var spelt []string
		for v := range tuple.Variables() {
			spelt = append(spelt, spell(v.Type()))
		}
		return strings.Join(spelt, ", ")
	}
	params := list(signature.Params())
	if signature.Variadic() {
		params += "..."
	}
	return fmt.Sprintf("func(%s) (%s)", params, list(signature.Results()))
}
