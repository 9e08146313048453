package main

import (
	"context"
	"encoding/json"
	"io"
	"strings"
	"testing"
)

func runCommand(t *testing.T, stdin string, args ...string) (stdout, stderr string, status int) {
	t.Helper()
	var out, errOut strings.Builder
	status = execute(t.Context(), args, strings.NewReader(stdin), &out, &errOut)
	return out.String(), errOut.String(), status
}

func TestMisuse(t *testing.T) {
	for line, phrase := range map[string]string{
		"fly":                           "unknown command",
		"sample":                        "accepts 1 arg",
		"sample gold":                   `"gold"`,
		"sample coal --colour":          "unknown flag",
		"sample coal --dim x":           "--dim",
		"sample coal --dim 1":           "dimension is 1",
		"sample levelset --dim 5000":    "dimension is 5000",
		"sample coal --sampler ess":     `"ess"`,
		"sample levelset --sampler hmc": "needs a gradient",
		"sample coal --draws 0":         "--draws is 0",
		"sample coal --warmup -1":       "--warmup is -1",
		"sample coal --draws 999999999": "over the limit",
	} {
		stdout, stderr, status := runCommand(t, "", strings.Fields(line)...)
		if status != 2 || stdout != "" || !strings.Contains(stderr, phrase) {
			t.Errorf("%s: status %d, output %q, errors %q; want status 2 and %q", line, status, stdout, stderr, phrase)
		}
	}
}

func TestInterruptedStatus(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if status := execute(ctx, []string{"sample", "coal"}, nil, io.Discard, io.Discard); status != 130 {
		t.Errorf("the status is %d, want 130", status)
	}
}

func TestSampleJSONKeys(t *testing.T) {
	for draws, reliable := range map[string]string{"2000": "true", "1": "false"} {
		stdout, stderr, status := runCommand(t, "", "sample", "coal", "--dim", "10", "--draws", draws, "--json")
		var object map[string]json.RawMessage
		if err := json.Unmarshal([]byte(stdout), &object); err != nil || status != 0 {
			t.Fatalf("status %d, %v\n%s%s", status, err, stdout, stderr)
		}
		for _, key := range strings.Fields("mean sd mcse iact ess rhat acceptance rmsjd evals_per_step sampling_seconds reliable warnings") {
			if object[key] == nil {
				t.Errorf("the key %q is missing from %s", key, stdout)
			}
		}
		undefined := string(object["ess"]) == "null"
		if string(object["reliable"]) != reliable || undefined != (draws == "1") || object["warnings"][0] != '[' {
			t.Errorf("%s draws gave %s", draws, stdout)
		}
	}
}
