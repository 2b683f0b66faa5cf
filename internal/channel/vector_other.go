//go:build !(amd64 || arm64) || purego

package channel

const drawBytes = philoxBytes

func philoxFill(out []byte, seed uint64, c counter) { philoxFillPlain(out, seed, c) }

func (*Channel) vectorLevels([]int8, []byte, []byte, int64) int { return 0 }

type searchTree struct{}

func (*searchTree) fill([]uint64) {}

func pickBlocks(_, _ []int8, _ []int32) int { return 0 }

func weaveBlocks(_, _ []int8, _ []int32, _ int) int { return 0 }
