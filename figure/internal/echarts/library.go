package echarts

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"sync/atomic"
)

// The pinned ECharts, and the hash of dist/echarts.min.js in its npm package.
const (
	echartsURL       = "https://cdn.jsdelivr.net/npm/echarts@5.6.0/dist/echarts.min.js"
	echartsIntegrity = "sha384-pPi0zxBAoDu6+JXW/C68UZLvBUUtU+7zonhif43rqj7pxsGyqyqzcian2Rj37Rss"
)

// library tells the browser where to find ECharts.
type library struct {
	Gzipped   []byte   `json:"gzipped,omitempty"`
	URLs      []string `json:"urls"`
	Integrity string   `json:"integrity"`
}

// libraryShown is set once a fragment of this process has carried ECharts.
var libraryShown atomic.Bool

// carries reports whether a fragment should hold the copy of ECharts: the first
// of a process, or in GoNB, where each cell is a process, the first of the
// kernel. Running that cell again replaces its output, so a fragment with the
// same figures carries it again.
func carries(figures string) bool {
	if libraryShown.Load() {
		return false
	}
	dir := os.Getenv("GONB_TMP_DIR")
	if dir == "" {
		return true
	}
	path := filepath.Join(dir, "spheremc-echarts-carrier")
	mark := fmt.Sprintf("%x", sha256.Sum256([]byte(figures)))
	if carrier, err := os.ReadFile(path); err == nil {
		return string(carrier) == mark
	}
	_ = os.WriteFile(path, []byte(mark), 0o600) // without it, the notebook is only larger
	return true
}

func findLibrary(wholePage bool, figures string) (library, error) {
	lib := library{URLs: []string{echartsURL}, Integrity: echartsIntegrity}
	path, url := os.Getenv("SPHEREMC_ECHARTS"), os.Getenv("SPHEREMC_ECHARTS_URL")
	if url != "" {
		lib.URLs = []string{url, echartsURL}
	}
	if path == "" || !wholePage && (url != "" || !carries(figures)) {
		return lib, nil
	}
	source, err := os.ReadFile(path)
	if err != nil {
		return lib, fmt.Errorf("SPHEREMC_ECHARTS must name a copy of echarts.min.js: %w", err)
	}
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = w.Write(source) // a buffer cannot fail
	_ = w.Close()
	lib.Gzipped = packed.Bytes()
	if !wholePage {
		libraryShown.Store(true)
	}
	return lib, nil
}
