package draws

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spheremc/spheremc/sphmc"
)

// csvStatistics gives the names in Zarr of the last columns.
var csvStatistics = map[string]string{
	"potential__": "potential", "accepted__": "accepted", "n_evals__": "n_evals",
	"divergent__": "diverging", "max_step_size__": "max_step_size", "proposal_scale__": "proposal_scale",
}

const indexColumns = 3

func readCSV(path string) (*export, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, errors.Unwrap(err)
	}
	defer f.Close()
	r := csv.NewReader(f)
	header, _ := r.Read()
	if !isOurHeader(header) {
		return nil, errors.New("it is not an export of spheremc, whose first line starts with " + csvIndex)
	}
	chains, err := readRows(r, header)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", errDamaged, err)
	}
	e := &export{chains: len(chains), rows: len(chains[0]), statistics: map[string][][]float64{}}
	// The statistics are last, and a quantity may have the name of one that the sampler lacks.
	end := slices.Index(header, "potential__")
	for j := end; j < len(header); j++ {
		e.statistics[csvStatistics[header[j]]] = component(chains, j)
	}
	// vector takes NAME[1], NAME[2], … off the end of the columns before those.
	vector := func(name string) (values [][][]float64) {
		start := slices.Index(header[:end], name+"[1]")
		for j := start; j < end; j++ {
			if start < 0 || header[j] != name+"["+strconv.Itoa(j-start+1)+"]" {
				return nil
			}
		}
		for _, rows := range chains {
			part := make([][]float64, len(rows))
			for i, row := range rows {
				part[i] = row[start:end:end]
			}
			values = append(values, part)
		}
		end = start
		return values
	}
	e.aligned = vector(alignedX) != nil
	if slices.Contains(header, coordinate(0)) {
		e.logLikelihood = vector(logLik)
	}
	e.x = vector("x")
	for j := indexColumns; j < end; j++ {
		name := header[j]
		if bare, quoted := strings.CutPrefix(name, "'"); quoted && headerName(bare) == name {
			name = bare
		}
		e.quantities = append(e.quantities, sphmc.Quantity{Name: name, Draws: component(chains, j)})
	}
	return e, nil
}

// readRows returns the numbers by chain and row.
func readRows(r *csv.Reader, header []string) (chains [][][]float64, err error) {
	r.ReuseRecord = true
	for {
		cells, err := r.Read()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		line, _ := r.FieldPos(0)
		row := make([]float64, len(cells))
		for j, cell := range cells {
			if row[j], err = strconv.ParseFloat(cell, 64); err != nil {
				return nil, fmt.Errorf("on line %d, %s is %q, which is not a number", line, header[j], cell)
			}
		}
		if len(chains) == 0 || row[0] == float64(len(chains)+1) {
			chains = append(chains, nil)
		}
		last := &chains[len(chains)-1]
		if *last = append(*last, row); row[0] != float64(len(chains)) || row[1] != float64(len(*last)) {
			return nil, fmt.Errorf("line %d is draw %s of chain %s, which is out of order", line, cells[1], cells[0])
		}
	}
	if len(chains) == 0 {
		return nil, errors.New("it has no draws")
	}
	for c, rows := range chains {
		if len(rows) != len(chains[0]) {
			return nil, fmt.Errorf("chain %d has %d draws, and the first has %d", c+1, len(rows), len(chains[0]))
		}
	}
	return chains, nil
}
