# Fetches and compiles what cells need, then fails the build unless a cell runs
# without a module proxy. Run from the module's root, as Jupyter's user.
set -euo pipefail

root=$PWD
module=$(go list -m)
gonb=github.com/janpfeifer/gonb
packages=$(go list -f '{{if and .GoFiles (ne .Name "main")}}{{.ImportPath}}{{end}}' ./... | grep -v /internal/)
packages+=" gonum.org/v1/gonum/optimize gonum.org/v1/gonum/stat/distmv"

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

# fetch gets what a program needs that imports the given packages.
fetch() {
    imports=$(printf 'import _ "%s"\n' "$@")
    printf 'package main\n%s\nfunc main() {}\n' "$imports" >main.go
    go get
}

# Importing gonbui can raise the versions of shared dependencies, so fetch both
# sets. The kernel builds in a workspace with the base's copy of GoNB.
go mod init cell
go mod edit -require="$module@v0.0.0" -replace="$module=$root"
fetch $packages
go mod edit -require="$gonb@v0.0.0" -replace="$gonb=$HOME/gonb"
fetch $packages $gonb/gonbui $gonb/gonbui/widgets
go work init . "$HOME/gonb"
go build

# Depending on what earlier cells imported, `go get` reads go.mod files that
# building never does. Below a module that declares Go 1.16 nothing is pruned
# from the graph, so listing it fetches them all.
mkdir unpruned
printf 'module unpruned\ngo 1.16\nrequire %s v0.0.0\nrequire %s v0.0.0\n' "$module" $gonb >unpruned/go.mod
rm go.work*
go mod edit -require=unpruned@v0.0.0 -replace=unpruned=./unpruned
GOFLAGS=-mod=mod go mod graph >/dev/null
rm go.* main.go

python3 - "!*go mod edit -require=$module@v0.0.0 -replace=$module=$root" "$imports" <<'END'
import sys
import nbformat

sources = [sys.argv[1], sys.argv[2] + '\n%%\nfmt.Println("a cell runs", "offline")']
cells = [nbformat.v4.new_code_cell(source) for source in sources]
nbformat.write(nbformat.v4.new_notebook(cells=cells), "check.ipynb")
END
. "$root/docker/profile.sh"
jupyter nbconvert --execute --ExecutePreprocessor.kernel_name=gonb --to markdown --no-input --allow-errors check.ipynb
grep "a cell runs offline" check.md || { cat check.md; exit 1; }
