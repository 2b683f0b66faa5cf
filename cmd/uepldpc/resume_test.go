//go:build unix

package main

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/uepldpc/uepldpc/bench/errorrate"
	"github.com/uepldpc/uepldpc/internal/testing/testcode"
	"github.com/uepldpc/uepldpc/ldpc/codefile"
)

// A berProcess runs ber on code.json, with its standard error in a buffer.
type berProcess struct {
	*exec.Cmd
	stderr         bytes.Buffer
	printed, ended chan struct{} // closed at the first output, and at the end
}

func inFolderWithCode(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, codefile.Write("code.json", testcode.Staircase(t, 1, 256, 128)))
}

func startBER(t *testing.T, args string) *berProcess {
	p := &berProcess{printed: make(chan struct{}), ended: make(chan struct{})}
	p.Cmd = exec.CommandContext(t.Context(), "uepldpc", strings.Fields("ber code.json --backend cpu "+args)...)
	p.Stderr = &p.stderr
	stdout, err := p.StdoutPipe()
	must(t, err)
	must(t, p.Start())
	go func() {
		_, _ = stdout.Read(make([]byte, 1))
		close(p.printed)
		_, _ = io.Copy(io.Discard, stdout)
		_ = p.Wait() // the tests read ProcessState
		close(p.ended)
	}()
	return p
}

func (p *berProcess) wantEnd(t *testing.T, status int, message string) {
	t.Helper()
	if <-p.ended; p.ProcessState.ExitCode() != status || !strings.Contains(p.stderr.String(), message) {
		t.Fatalf("got %v: %s\nwant status %d and %q", p.ProcessState, &p.stderr, status, message)
	}
}

// await returns once the process has ended, or has saved more than the given frames.
func (p *berProcess) await(path string, frames int64) {
	for {
		select {
		case <-p.ended:
			return
		case <-time.After(time.Millisecond):
		}
		if results, err := errorrate.Read(path); err == nil && totalFrames(results) > frames {
			return
		}
	}
}

func readBack(t *testing.T, path string) *errorrate.Results {
	t.Helper()
	results, err := errorrate.Read(path)
	must(t, err)
	return results
}

func hiddenFiles(t *testing.T) []os.DirEntry {
	entries, err := os.ReadDir(".")
	must(t, err)
	return slices.DeleteFunc(entries, func(e os.DirEntry) bool { return e.Name()[0] != '.' })
}

func TestOneRunShardsAndKilledRunsAgree(t *testing.T) {
	inFolderWithCode(t)
	const plan, maxKills = "--ebn0 1,2,3 --frames 30011 --iterations 20 ", 25
	startBER(t, plan+"-o one.json").wantEnd(t, 0, "")
	for i := range 3 {
		startBER(t, plan+fmt.Sprintf("--shard %d/3 -o %[1]d.json", i)).wantEnd(t, 0, "")
	}
	must(t, exec.CommandContext(t.Context(), "uepldpc", "merge", "2.json", "0.json", "1.json", "-o", "merged.json").Run())

	random := rand.New(rand.NewPCG(7, 0))
	kills, frames := 0, int64(0)
	for range maxKills {
		p := startBER(t, plan+fmt.Sprintf("--threads %d --save-every 0.001 -o killed.json", 1+random.IntN(3)))
		p.await("killed.json", frames)
		time.Sleep(time.Duration(random.IntN(10000)) * time.Microsecond)
		_ = p.Process.Kill() // it may have ended
		if <-p.ended; p.ProcessState.Exited() {
			p.wantEnd(t, 0, "")
			break
		}
		results := readBack(t, "killed.json")
		if litter := hiddenFiles(t); totalFrames(results) < frames || len(litter) > 2 {
			t.Fatalf("%d frames after %d, beside %v", totalFrames(results), frames, litter)
		}
		if frames = totalFrames(results); frames < 3*30011 {
			kills++
		}
	}
	startBER(t, plan+"-o killed.json").wantEnd(t, 0, "Resuming killed.json")
	t.Logf("killed %d times before the end", kills)
	if litter := hiddenFiles(t); kills == 0 || len(litter) > 0 {
		t.Errorf("%d kills left %v", kills, litter)
	}
	for _, path := range []string{"merged.json", "killed.json"} {
		if got, want := readBack(t, path).Points, readBack(t, "one.json").Points; !reflect.DeepEqual(got, want) {
			t.Errorf("%s has\n%+v\nwant\n%+v", path, got, want)
		}
	}
}

func TestSignalsSaveAndASecondWriterIsRefused(t *testing.T) {
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM} {
		inFolderWithCode(t)
		must(t, os.Symlink("out.json", "link.json"))
		// The first point ends at once and the second never. Only the signal saves frames.
		const plan = "--ebn0 -2,30 --max-frames 1e12 --threads 1 --save-every 1000 "
		p := startBER(t, plan+"-o out.json")
		<-p.printed
		startBER(t, plan+"-o link.json").wantEnd(t, exitUsage, "another process is writing it")
		must(t, p.Process.Signal(signal))
		p.wantEnd(t, exitFailure, "The same command resumes it")
		results := readBack(t, "out.json")
		if _, err := errorrate.Merge(results); !errors.Is(err, errorrate.ErrIncomplete) || len(results.Points) == 0 || results.Points[0].Partial || len(hiddenFiles(t)) > 0 {
			t.Errorf("%v left %+v and %v", signal, results, hiddenFiles(t))
		}
	}
}

func TestFullDiskLeavesTheLastGoodFile(t *testing.T) {
	inFolderWithCode(t)
	startBER(t, "--ebn0 1 --frames 100 -o good.json").wantEnd(t, 0, "")
	// The script ends by copying its folder to "after", since a private mount ends with it.
	const rest = ` && cp good.json disk/r.json || exit 9
(%s; exec uepldpc ber code.json --backend cpu --ebn0 1:9:0.1 --frames 1000 --save-every 0.001 -o disk/r.json >/dev/null)
status=$?; cp -R disk after; exit $status`
	for _, c := range []struct {
		name, cause string
		command     []string
	}{
		{"tmpfs", "no space left", []string{"unshare", "-rm", "sh", "-c", "mount -t tmpfs -o size=64k none disk" + fmt.Sprintf(rest, ":")}},
		{"size limit", "file too large", []string{"sh", "-c", ":" + fmt.Sprintf(rest, "ulimit -f 40")}},
	} {
		t.Run(c.name, func(t *testing.T) {
			must(t, os.RemoveAll("after"))
			must(t, os.MkdirAll("disk", 0o700))
			if c.name == "tmpfs" && (runtime.GOOS != "linux" || exec.Command("unshare", "-rm", "mount", "-t", "tmpfs", "none", "disk").Run() != nil) {
				t.Skip("mounting is not allowed here")
			}
			command := exec.CommandContext(t.Context(), c.command[0], c.command[1:]...)
			message, err := command.CombinedOutput()
			if command.ProcessState.ExitCode() != exitFailure || !bytes.Contains(message, []byte("cannot write disk/r.json: "+c.cause)) {
				t.Fatalf("got %v: %s", err, message)
			}
			entries, err := os.ReadDir("after")
			must(t, err)
			if left := readBack(t, "after/r.json"); len(entries) != 1 || left.Points[0].Frames < 100 {
				t.Errorf("the disk holds %v, with %+v", entries, left)
			}
			startBER(t, "--ebn0 1,1.1 --frames 1000 -o after/r.json").wantEnd(t, 0, "Resuming")
			startBER(t, "--ebn0 1,1.1 --frames 1000 -o fresh.json").wantEnd(t, 0, "")
			if got, want := readBack(t, "after/r.json").Points[:2], readBack(t, "fresh.json").Points; !reflect.DeepEqual(got, want) {
				t.Errorf("got %+v, want %+v", got, want)
			}
		})
	}
}
