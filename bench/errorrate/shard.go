package errorrate

import (
	"fmt"
	"slices"
	"strings"

	"github.com/uepldpc/uepldpc/internal/channel"
)

// maxShards is ten times the largest job array that Slurm allows by default.
const maxShards = 10000

// A Shard is one of Count disjoint shares of a run: every Count-th block of 64
// frames, from block Index on. The zero value is the whole run.
type Shard struct {
	Index int `json:"index"`
	Count int `json:"count"`
}

// A ShardSet says which shards a merged point is the sum of.
type ShardSet struct {
	Count int `json:"count"`
	// Indices rise. Those below Count that are not among them are missing.
	Indices []int `json:"indices"`
	// Unfinished are those of Indices that had not met the stop rule.
	Unfinished []int `json:"unfinished,omitempty"`
}

// String returns "shard I/N", or "a whole run".
func (s Shard) String() string {
	if s.whole() {
		return "a whole run"
	}
	return fmt.Sprintf("shard %d/%d", s.Index, s.Count)
}

func (s Shard) whole() bool { return s.Count <= 1 }

func (s Shard) check() error {
	if s != (Shard{}) && (s.Index < 0 || s.Index >= s.Count || s.Count > maxShards) {
		return fmt.Errorf("shard %d/%d; I/N needs 0 <= I < N <= %d", s.Index, s.Count, maxShards)
	}
	return nil
}

// stride is the distance in frames between the shard's blocks.
func (s Shard) stride() int64 { return int64(max(s.Count, 1)) * channel.BlockFrames }

// frame returns the number in the whole run of the shard's i-th frame.
func (s Shard) frame(i int64) int64 {
	return i/channel.BlockFrames*s.stride() + int64(s.Index)*channel.BlockFrames + i%channel.BlockFrames
}

// share returns how many of the run's first frames are the shard's.
func (s Shard) share(frames int64) int64 {
	rest := frames%s.stride() - int64(s.Index)*channel.BlockFrames
	return frames/s.stride()*channel.BlockFrames + min(max(rest, 0), channel.BlockFrames)
}

// quota returns the shard's part of a number of errors, rounded up.
func (s Shard) quota(errors int64) int64 {
	if errors == 0 {
		return 0
	}
	return (errors-1)/int64(max(s.Count, 1)) + 1
}

func (s *ShardSet) has(index int) bool {
	_, found := slices.BinarySearch(s.Indices, index)
	return found
}

func (s *ShardSet) complete() bool { return len(s.Indices) == s.Count && len(s.Unfinished) == 0 }

func (s *ShardSet) missing() (indices []int) {
	for index := range s.Count {
		if !s.has(index) {
			indices = append(indices, index)
		}
	}
	return indices
}

// nameShards gives text such as "shards 0, 4-7 of 8 are missing".
func nameShards(indices []int, count int, state string) string {
	if len(indices) == 1 {
		return fmt.Sprintf("shard %d of %d is %s", indices[0], count, state)
	}
	var ranges []string
	for from := 0; from < len(indices); from++ {
		to := from
		for to+1 < len(indices) && indices[to+1] == indices[to]+1 {
			to++
		}
		if to == from {
			ranges = append(ranges, fmt.Sprint(indices[from]))
		} else {
			ranges = append(ranges, fmt.Sprintf("%d-%d", indices[from], indices[to]))
		}
		from = to
	}
	return fmt.Sprintf("shards %s of %d are %s", strings.Join(ranges, ", "), count, state)
}
