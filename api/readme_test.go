package api

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// The README's example runs in a module of its own, as a user's would.
func TestReadmeExample(t *testing.T) {
	read := func(name string) string {
		data, err := os.ReadFile(filepath.Join("..", name))
		if err != nil {
			t.Fatal(err)
		}
		return strings.ReplaceAll(string(data), "\r\n", "\n")
	}
	_, program, _ := strings.Cut(read("README.md"), "```go\n")
	program, _, _ = strings.Cut(program, "```")
	root, err := filepath.Abs("..")
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	for name, text := range map[string]string{"main.go": program, "go.mod": read("go.mod"), "go.sum": read("go.sum")} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	library := strings.TrimSuffix(module, "/")
	goCommand(t, dir, "mod", "edit", "-module=example", "-require="+library+"@v0.0.0", "-replace="+library+"="+root)
	if out := goCommand(t, dir, "run", "."); !strings.Contains(out, " reliable") || strings.Contains(out, "UNRELIABLE") {
		t.Errorf("the example printed\n%s", out)
	}
}
