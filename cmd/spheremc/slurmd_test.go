//go:build unix

package main

import (
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

// A cluster is a Slurm of one node, which shares nothing with any other.
type cluster struct {
	env []string
}

const slurmConf = `ClusterName=spheremc
SlurmctldHost=%[2]s(%[3]s)
SlurmctldPort=%[4]d
SlurmdPort=%[5]d
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthType=auth/munge
CredType=cred/munge
AuthInfo=socket=%[1]s/munge.socket,cred_expire=5
SlurmUser=root
StateSaveLocation=%[1]s
SlurmdSpoolDir=%[1]s/spool
SlurmctldPidFile=%[1]s/slurmctld.pid
SlurmdPidFile=%[1]s/slurmd.pid
ProctrackType=proctrack/pgid
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerType=sched/builtin
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
ReturnToService=2
%[6]s
NodeName=node NodeHostname=%[2]s NodeAddr=%[3]s CPUs=4
PartitionName=test Nodes=node Default=YES State=UP
`

// startCluster starts munged, slurmctld and slurmd, and stops them when the test ends.
func startCluster(t *testing.T, limits string) cluster {
	for _, name := range strings.Fields("munged slurmctld slurmd sbatch scancel scontrol sinfo squeue") {
		if _, err := exec.LookPath(name); err != nil {
			t.Skipf("Slurm is not installed: %s is not on the PATH", name)
		}
	}
	if os.Geteuid() != 0 {
		t.Skip("only root can start slurmd")
	}
	host, address := loopbackHost(t)
	// The path of a socket must be short, and munged wants it open to all.
	dir, err := os.MkdirTemp("/tmp", "slurm")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	in := func(name string) string { return filepath.Join(dir, name) }
	ports := freePorts(t, address)
	if err := errors.Join(
		os.Chmod(dir, 0o755), os.Mkdir(in("spool"), 0o755),
		os.WriteFile(in("munge.key"), []byte(rand.Text()+rand.Text()), 0o600),
		os.WriteFile(in("slurm.conf"), fmt.Appendf(nil, slurmConf, dir, host, address, ports[0], ports[1], limits), 0o644),
	); err != nil {
		t.Fatal(err)
	}

	c := cluster{[]string{"SLURM_CONF=" + in("slurm.conf")}}
	var daemons []*process
	start := func(name string, ready func() bool, args ...string) {
		d := program{name, c.env}.start(t, args...)
		daemons = append(daemons, d)
		t.Cleanup(func() {
			if d.stop(syscall.SIGTERM); t.Failed() {
				t.Logf("%s said:\n%s%s", name, &d.stdout, &d.stderr)
			}
		})
		await(t, name, 100*time.Millisecond, func() bool { return slices.ContainsFunc(daemons, (*process).exited) || ready() })
		if i := slices.IndexFunc(daemons, (*process).exited); i >= 0 {
			said := daemons[i].stderr.String()
			if strings.Contains(said, "Operation not permitted") || strings.Contains(said, "Permission denied") {
				t.Skipf("%s lacks the rights to start:\n%s", daemons[i].Path, said)
			}
			t.Fatalf("%s ended", daemons[i].Path)
		}
	}
	exists := func(name string) func() bool {
		return func() bool { _, err := os.Stat(in(name)); return err == nil }
	}
	start("munged", exists("munge.socket"), "--foreground", "--origin="+address, "--socket="+in("munge.socket"),
		"--key-file="+in("munge.key"), "--pid-file="+in("munge.pid"), "--seed-file="+in("munge.seed"))
	start("slurmctld", exists("slurmctld.pid"), "-D")
	start("slurmd", func() bool { return c.run(t, "sinfo", "--noheader", "--format=%t") == "idle\n" }, "-D", "-N", "node")
	t.Cleanup(func() {
		c.run(t, "scancel", "--partition=test")
		c.drain(t)
	})
	return c
}

// loopbackHost returns the host's name and its address. Slurm's daemons listen
// on either that address or all of them, so it has to be a loopback one.
func loopbackHost(t *testing.T) (host, address string) {
	host, _ = os.Hostname()
	hosts, _ := os.ReadFile("/etc/hosts")
	for line := range strings.Lines(string(hosts)) {
		line, _, _ = strings.Cut(line, "#")
		if fields := strings.Fields(line); len(fields) > 1 && slices.Contains(fields[1:], host) {
			if ip := net.ParseIP(fields[0]).To4(); ip.IsLoopback() {
				short, _, _ := strings.Cut(host, ".")
				return short, ip.String()
			}
			break
		}
	}
	t.Skipf("/etc/hosts does not give %s a loopback address, so Slurm would listen on the network", host)
	return "", ""
}

func freePorts(t *testing.T, address string) (ports [2]int) {
	for i := range ports {
		l, err := net.Listen("tcp", address+":0")
		if err != nil {
			t.Fatal(err)
		}
		defer l.Close()
		ports[i] = l.Addr().(*net.TCPAddr).Port
	}
	return ports
}

func (c cluster) run(t *testing.T, command string, args ...string) string {
	t.Helper()
	return program{command, c.env}.run(t, args...)
}

// drain waits until no task is queued or running.
func (c cluster) drain(t *testing.T) {
	t.Helper()
	await(t, "the queue to empty", 200*time.Millisecond, func() bool { return c.run(t, "squeue", "--noheader") == "" })
}
