//go:build unix

package slurm

import (
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"
)

// The input variables of sbatch up to Slurm 26, by the jobs that are to get them.
const (
	forBoth  = `ACCOUNT CLUSTER_CONSTRAINT CONSTRAINT CONTAINER CONTAINER_ID CONTAINER_TYPE DEBUG EXPORT GET_USER_ENV PARTITION QOS RESERVATION RUNTIME WCKEY`
	forGPUs  = `GPUS GPUS_PER_NODE GPUS_PER_SOCKET GPUS_PER_TASK`
	forTasks = forGPUs + ` ACCTG_FREQ BATCH BURST_BUFFER CORE_SPEC CPUS_PER_GPU CPU_FREQ_REQ DELAY_BOOT DISTRIBUTION EXCLUSIVE GPU_BIND
		GPU_FREQ GRES GRES_FLAGS HINT IGNORE_PBS MEM_BIND MEM_PER_CPU MEM_PER_GPU MEM_PER_NODE NETWORK NO_KILL OVERCOMMIT POWER PROFILE
		REQ_SWITCH SEGMENT_SIZE SPREAD_JOB THREADS_PER_CORE THREAD_SPEC TIMELIMIT TRES_BIND TRES_PER_TASK USE_MIN_NODES WAIT4SWITCH
		WAIT_ALL_NODES CONSOLIDATE_SEGMENTS SPREAD_SEGMENTS NOT_YET_INVENTED`
	forNeither = `ARRAY_INX ERROR INPUT JOB_NAME NO_REQUEUE OPEN_MODE OUTPUT REQUEUE SIGNAL WAIT`
)

func TestEachJobGetsItsOwnVariables(t *testing.T) {
	standIn(t, "sbatch", `echo $(env | sed -n 's/^SBATCH_\(.*\)=set$/\1/p') >>seen; echo 1`)
	for name := range strings.FieldsSeq(forBoth + " " + forTasks + " " + forNeither) {
		t.Setenv("SBATCH_"+name, "set")
	}
	for _, ownGPUs := range []bool{false, true} {
		run := Run{Dir: t.TempDir(), Output: "out.json", Shards: 1, OwnGPUs: ownGPUs}
		if _, err := run.Submit(io.Discard); err != nil {
			t.Fatal(err)
		}
		seen, _ := os.ReadFile(run.Dir + "/seen")
		tasks, merge, _ := strings.Cut(string(seen), "\n")
		wanted := forBoth + " " + forTasks
		if ownGPUs {
			wanted = strings.Replace(wanted, forGPUs, "", 1)
		}
		for got, want := range map[string]string{tasks: wanted, merge: forBoth} {
			if !slices.Equal(slices.Sorted(strings.FieldsSeq(got)), slices.Sorted(strings.FieldsSeq(want))) {
				t.Errorf("got %s\nwant %s", got, want)
			}
		}
	}
}

func TestThePrintedScriptRefusesAnotherCluster(t *testing.T) {
	standIn(t, "sbatch", "echo 1")
	script, err := Run{Dir: t.TempDir(), Output: "out.json", Shards: 1}.Script()
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"SBATCH_CLUSTERS", "SLURM_CLUSTERS"} {
		shell := exec.CommandContext(t.Context(), "sh", "-c", script)
		shell.Env = append(os.Environ(), name+"=other")
		if said, err := shell.CombinedOutput(); err == nil || !strings.Contains(string(said), name) {
			t.Errorf("with %s: %v, %s", name, err, said)
		}
	}
}

func TestASilentControllerIsNotAnEmptyQueue(t *testing.T) {
	standIn(t, "sbatch", "echo 1")
	standIn(t, "squeue", `echo "$COMPLAINT" >&2; exit 1`)
	run := Run{Dir: t.TempDir(), Output: "out.json", Shards: 1}
	for i, complaint := range []string{"", "Invalid job id specified", "Unable to contact slurm controller"} {
		t.Setenv("COMPLAINT", complaint)
		if _, err := run.Submit(io.Discard); (err != nil) != (i == 2) {
			t.Errorf("after %q: %v", complaint, err)
		}
	}
}

// NFS can show a login node the folder as it was a minute ago.
func TestWaitOutlastsAStaleFolder(t *testing.T) {
	for state, want := range map[string]string{"COMPLETED": "", "": "", "FAILED": "today's"} {
		standIn(t, "squeue", `case $* in *--states=all*) echo `+state+`; esac`)
		run := Run{Dir: t.TempDir(), Output: "out.json"}
		write := func(name, text string) {
			if err := os.WriteFile(run.path(name), []byte(text), 0o600); err != nil {
				t.Error(err)
			}
		}
		if err := os.Mkdir(run.path(""), 0o700); err != nil {
			t.Fatal(err)
		}
		write(mergeMark, "5\n")
		refreshed := make(chan struct{})
		time.AfterFunc(300*time.Millisecond, func() {
			defer close(refreshed)
			write(mergeLog, "today's")
			if state != "FAILED" {
				write(mergeMark, "7\n")
			}
		})
		log, err := run.Wait(t.Context(), Jobs{Merge: 7})
		<-refreshed
		if want == "" && (err != nil || log != "today's") || want != "" && (err == nil || !strings.Contains(err.Error(), want)) {
			t.Errorf("state %q: got %q, %v", state, log, err)
		}
	}
}
