package exchange

import (
	"cmp"
	"encoding/binary"
	"math/bits"
	"math/rand/v2"

	"example.com/polarisac/isac"
)

// evenlySpaced returns the middle entries of count equal parts of 0 … n−1. For count = n they are
// all the entries.
func evenlySpaced(count, n int) []int {
	entries := make([]int, count)
	for i := range entries {
		entries[i] = int((2*int64(i) + 1) * int64(n) / (2 * int64(count)))
	}
	return entries
}

// indices returns 0 … n−1.
func indices(n int) []int { return evenlySpaced(n, n) }

// A poolOrder yields the candidates of a pool in a seeded random order, without repetition. It is a
// Fisher–Yates shuffle that stores only the entries it has moved. Stored trials depend on this order,
// so it must never change; ChaCha8 is specified bit for bit.
type poolOrder struct {
	random      *rand.ChaCha8
	size, taken int
	moved       map[int]int
}

func newPoolOrder(size int, seed uint64) *poolOrder {
	var key [32]byte
	binary.LittleEndian.PutUint64(key[:], seed)
	copy(key[8:], "pool of users")
	return &poolOrder{random: rand.NewChaCha8(key), size: size, moved: map[int]int{}}
}

// next returns the next n candidates, or as many as remain.
func (p *poolOrder) next(n int) (candidates []int) {
	at := func(i int) int {
		if candidate, ok := p.moved[i]; ok {
			return candidate
		}
		return i
	}
	for ; len(candidates) < n && p.taken < p.size; p.taken++ {
		ahead, _ := bits.Mul64(p.random.Uint64(), uint64(p.size-p.taken))
		i := p.taken + int(ahead)
		candidates, p.moved[i] = append(candidates, at(i)), at(p.taken)
	}
	return candidates
}

// takeFromPool returns the first count candidates, in the order of the seed, that are left by filter.
// A count of 0 stands for the default of [Options.Users].
func takeFromPool(size, count int, seed uint64, filter func(candidates []int) ([]int, error)) (users []int, err error) {
	count = cmp.Or(count, min(size, isac.DefaultScenario().Users))
	if count < 0 || count > size {
		return nil, messagef("%v is %d, but the pool has %s", optUsers, count, counted(size, "user"))
	}
	if _, err := isac.DefaultScenario().Set("users", float64(count)); err != nil {
		return nil, err
	}
	const largestBatch = 256 // the batches grow, because each call of filter may read the file
	order := newPoolOrder(size, seed)
	for batch := count; len(users) < count; batch = min(2*batch, largestBatch) {
		candidates := order.next(batch)
		if candidates == nil {
			return nil, messagef("%v is %d, but only %d of the pool's %d users have a path", optUsers, count, len(users), size)
		}
		if candidates, err = filter(candidates); err != nil {
			return nil, err
		}
		users = append(users, candidates...)
	}
	return users[:count], nil
}
