package slurm

import (
	"bytes"
	"context"
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// Limits are the numbers of tasks that a cluster says it will take.
type Limits struct {
	Array int // in one array
	Queue int // in all, beside the jobs that it holds already
}

const defaultArray = 1001 // Slurm's own default

var (
	arraySetting = regexp.MustCompile(`(?mi)(?:^MaxArraySize\s*=\s*|\bmax_array_tasks=)(\d+)`)
	queueSetting = regexp.MustCompile(`(?mi)^MaxJobCount\s*=\s*(\d+)`)

	// In options that are joined by NUL, which none can hold.
	clusterOption = regexp.MustCompile(`(?:^|\x00)(?:-M\x00?|--clusters?[=\x00])([^\x00]+)`)
)

// Ask returns the limits of the cluster that sbatch's options name, or else of this
// one, or Slurm's default size of an array if scontrol does not say. A user's own limits,
// such as MaxSubmitJobs, depend on the account, the partition and the QOS that a job
// gets, so only a refusal shows them.
func Ask(ctx context.Context, options []string) (Limits, error) {
	var cluster string
	for _, match := range clusterOption.FindAllStringSubmatch(strings.Join(options, "\x00"), -1) {
		cluster = match[1] // the last wins
	}
	config, _ := onCluster(ctx, cluster, "scontrol", "show", "config").Output()
	l := Limits{least(arraySetting, config), least(queueSetting, config)}
	switch l.Array {
	case 0:
		return l, errors.New("this cluster has job arrays switched off: its MaxArraySize is 0")
	case math.MaxInt:
		l.Array = defaultArray
	}
	if l.Queue < math.MaxInt { // jobs count for some minutes after they end
		jobs, _ := onCluster(ctx, cluster, "squeue", "--noheader", "--all", "--array", "--states=all", "--format=%i").Output()
		l.Queue -= bytes.Count(jobs, []byte("\n"))
	}
	return l, nil
}

func least(setting *regexp.Regexp, config []byte) int {
	limit := math.MaxInt
	for _, match := range setting.FindAllSubmatch(config, -1) {
		n, _ := strconv.Atoi(string(match[1])) // too many digits give the largest int
		limit = min(limit, n)
	}
	return limit
}

// Fit returns how many of so many tasks to submit. If they would fill the
// queue, which is everyone's, it leaves half of the room to others.
func (l Limits) Fit(tasks int) int {
	if tasks < l.Queue {
		return tasks
	}
	return max(1, l.Queue/2)
}
