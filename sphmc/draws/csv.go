package draws

import (
	"encoding/csv"
	"io"
	"io/fs"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spheremc/spheremc/internal/atomicfile"
)

const (
	csvIndex = ".chain,.iteration,.draw"
	logLik   = "log_lik" // the name that R's loo looks for
)

func writeCSV(path string, t *table) error {
	atomicfile.Sweep(path)
	return atomicfile.Write(path, func(w io.Writer) error {
		if err := csv.NewWriter(w).WriteAll([][]string{t.header()}); err != nil {
			return err
		}
		var line []byte
		for chain := range t.Chains {
			for row := range t.rows {
				line = t.appendRow(line[:0], chain, row)
				if _, err := w.Write(line); err != nil {
					return err
				}
			}
		}
		return nil
	})
}

func (t *table) header() []string {
	var statistics []string
	for _, s := range t.statistics {
		statistics = append(statistics, s.stanName)
	}
	reserved := statistics
	if t.dim > 0 {
		reserved = append(reserved, "x")
	}
	spell, verbatim := headerName, func(name string) string { return name }
	if len(t.Variables) > 0 {
		spell = plainName
	}
	if t.data > 0 {
		reserved, spell = append(reserved, logLik), besideLogLik(spell)
	}
	for i := 0; i < t.dim && t.aligned != nil; i++ {
		reserved = append(reserved, alignedX, alignedX+"["+strconv.Itoa(i+1)+"]")
	}
	header := append(strings.Split(csvIndex, ","), t.names(spell, verbatim, reserved...)...)
	for i := range t.dim {
		header = append(header, coordinate(i))
	}
	for i := range t.data {
		header = append(header, logLik+"["+strconv.Itoa(i+1)+"]")
	}
	for i := 0; i < t.dim && t.aligned != nil; i++ {
		header = append(header, alignedX+"["+strconv.Itoa(i+1)+"]")
	}
	return append(header, statistics...)
}

func (t *table) appendRow(line []byte, chain, row int) []byte {
	line = strconv.AppendInt(line, int64(chain+1), 10)
	line = strconv.AppendInt(append(line, ','), int64(row+1), 10)
	line = strconv.AppendInt(append(line, ','), int64(chain*t.rows+row+1), 10)
	for _, q := range t.quantities {
		line = appendCell(line, q.at(chain, t.draw(row)))
	}
	for i := range t.dim {
		line = appendCell(line, t.x(chain, row, i))
	}
	for i := range t.data {
		line = appendCell(line, t.logLikelihood(chain, row, i))
	}
	for i := 0; i < t.dim && t.aligned != nil; i++ {
		line = appendCell(line, t.aligned(chain, row, i))
	}
	for _, s := range t.statistics {
		line = appendCell(line, s.at(chain, t.draw(row)))
	}
	return append(line, '\n')
}

// appendCell writes the shortest digits that read back as v.
func appendCell(line []byte, v float64) []byte {
	if math.IsInf(v, 1) {
		return append(line, ",Inf"...)
	}
	return strconv.AppendFloat(append(line, ','), v, 'g', -1, 64)
}

func replaceableCSV(path string, info fs.FileInfo) error {
	if !info.Mode().IsRegular() {
		return errForeign
	}
	if info.Size() == 0 {
		return nil
	}
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer f.Close()
	const longestHeader = 1 << 26
	header, _ := csv.NewReader(io.LimitReader(f, longestHeader)).Read()
	if !isOurHeader(header) {
		return errForeign
	}
	return nil
}

func isOurHeader(header []string) bool {
	return len(header) > indexColumns && strings.Join(header[:indexColumns], ",") == csvIndex && slices.Contains(header, "potential__") &&
		strings.Contains(strings.Join(header, ","), ",potential__,accepted__,n_evals__")
}
