package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/spheremc/spheremc/internal/testing/apirecord"
)

// jsonKeys lists the keys of an object, and of the objects in it.
func jsonKeys(prefix string, text []byte) (keys []string) {
	var object map[string]json.RawMessage
	if json.Unmarshal(text, &object) != nil {
		return nil
	}
	for key, value := range object {
		keys = append(append(keys, prefix+key), jsonKeys(prefix+key+".", value)...)
	}
	return keys
}

// shortRuns returns, for each model, a command line and its standard input.
func shortRuns(t *testing.T) map[string][2]string {
	const length = " --dim 10 --chains 1 --warmup 200 --draws 40 --keep-every 20 --json"
	return map[string][2]string{
		"sample-coal":     {"sample coal" + length},
		"sample-levelset": {"sample levelset" + length},
		"density":         {"density - --prob 1900,1916" + length, coalColumn("year")},
		"levelset":        {"levelset -" + length, paperObservations(t, "position,value,noise", 1, 1)},
	}
}

const twoWells = "x,y,value\n0.3,0.4,0.5\n0.7,0.6,1.4\n"

func TestExportedFlagsAndKeys(t *testing.T) {
	var lines []string
	for _, cmd := range newRoot().Commands() {
		if cmd.Hidden {
			continue
		}
		lines = append(lines, cmd.Name())
		cmd.Flags().VisitAll(func(f *pflag.Flag) { lines = append(lines, cmd.Name()+" --"+f.Name+" "+f.Value.Type()) })
	}
	runs := shortRuns(t)
	runs["unknowns"] = [2]string{runs["levelset"][0] + " --infer-noise --infer-contrast --noise 0.2", runs["levelset"][1]}
	const brief = " --chains 1 --warmup 200 --draws 40 --json"
	runs["quantiles"] = [2]string{runs["density"][0] + " --quantiles 0.5", runs["density"][1]}
	runs["groups"] = [2]string{"density - --column x --group g" + brief, strings.ReplaceAll(places("x,y")+"\n", "\n", ",g\n")}
	runs["points"] = [2]string{"density - --lonlat --prob 0,90,0,90" + brief, places("lon,lat")}
	runs["aquifer"] = [2]string{"levelset - --domain 0,1,0,1 --cells 8 --dim 10 --noise 0.3" + brief, twoWells}
	for _, run := range runs {
		args := strings.Fields(run[0])
		stdout, _, _ := runCommand(t, run[1], args...)
		lines = append(lines, jsonKeys(args[0]+" prints ", []byte(stdout))...)
	}
	for name := range strings.FieldsSeq(strings.NewReplacer(",", "", " or ", " ").Replace(samplerHelp)) {
		if _, _, status := runCommand(t, "", "sample", "coal", "--dim=3", "--warmup=0", "--draws=1", "--sampler", name); status == 0 {
			lines = append(lines, "sampler "+name)
		}
	}
	apirecord.Check(t, "../../api/cli.txt", lines)
}

// A checkpoint knows its model by value, so a change to a built-in model, to
// its starts or to auto's choice would lock users out of their stored runs.
func TestStoredCheckpointsStillExtend(t *testing.T) {
	for name, run := range shortRuns(t) {
		checkExtends(t, filepath.Join("testdata", "checkpoint-v1", name+".checkpoint"), run[1], strings.Fields(run[0]))
	}
	t.Chdir(filepath.Join("testdata", "models"))
	for line := range strings.Lines(textOf(t, "commands.txt")) {
		args := strings.Fields(line + " --chains 1 --warmup 200 --keep-every 20 --json")
		if args[1] == "density" && runtime.GOARCH != "amd64" { // a fitted prior depends on how the processor rounds
			continue
		}
		checkExtends(t, args[0]+".checkpoint", "", args[1:])
	}
}

// checkExtends takes a checkpoint of 40 draws, and the command that made it.
func checkExtends(t *testing.T, stored, stdin string, args []string) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "run.checkpoint")
	if err := os.WriteFile(path, []byte(textOf(t, stored)), 0o666); err != nil {
		t.Fatal(err)
	}
	args = append(args, "--checkpoint", path)
	if _, stderr, _ := runCommand(t, stdin, append(args, "--draws=39")...); !strings.Contains(stderr, "holds 40 draws") {
		t.Errorf("%s: the stored draws were not found: %s", stored, stderr)
	}
	if _, stderr, status := runCommand(t, stdin, append(args, "--draws=80")...); status != 0 {
		t.Errorf("%s: %s", stored, stderr)
	}
}
