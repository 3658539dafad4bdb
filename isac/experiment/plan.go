package experiment

import (
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"

	"example.com/polarisac/isac/internal/store/trialstore"
)

// Shard is part Index of Count, with Index from 1. The shards of a run divide
// its trials evenly and without overlap. The zero value is the whole run.
type Shard struct{ Index, Count int }

// ParseShard reads "I/N".
func ParseShard(text string) (Shard, error) {
	index, count, _ := strings.Cut(text, "/")
	i, errIndex := strconv.Atoi(index)
	n, errCount := strconv.Atoi(count)
	if errIndex != nil || errCount != nil || i < 1 || i > n {
		return Shard{}, fmt.Errorf("shard is %q; want I/N with I from 1 to N, such as 2/8", text)
	}
	return Shard{i, n}, nil
}

func (s Shard) validate() error {
	if s != (Shard{}) && (s.Index < 1 || s.Index > s.Count) {
		return fmt.Errorf("shard is %d/%d; want an index from 1 to the count", s.Index, s.Count)
	}
	return nil
}

// owns assigns the trials to the shards in turn. It starts one shard later for each series,
// so that every shard gets its share of the costly ones.
func (s Shard) owns(series int, seed uint64) bool {
	return s.Count == 0 || (series+int(seed)-1)%s.Count == s.Index-1
}

// task is one distinct series of a run, however many sweeps share it.
type task struct {
	series  Series
	trials  int // seeds 1 to trials are wanted
	demands []demand
}

// demand is what one sweep wants of a series.
type demand struct {
	trials      int
	attachments []*attachment
	met         trialstore.Seeds // the trials that are stored with them
}

// plan is the work of a run. It holds a bit for each stored trial and nothing
// for the missing ones, so it needs little memory.
type plan struct {
	tasks []*task
	shard Shard
}

// include adds a sweep's series to the plan.
func (p *plan) include(sweep Sweep, series []Series) {
	known := make(map[string]*task, len(p.tasks))
	for _, t := range p.tasks {
		known[t.series.key.stem] = t
	}
	for _, one := range series {
		t := known[one.key.stem]
		if t == nil {
			t = &task{series: one}
			known[one.key.stem] = t
			p.tasks = append(p.tasks, t)
		}
		t.trials = max(t.trials, sweep.Trials)
		t.demands = append(t.demands, demand{trials: sweep.Trials, attachments: one.attachments})
	}
}

// survey records which of the task's trials the store has.
func (t *task) survey(s Store) error {
	for i, d := range t.demands {
		trials, err := s.trials(t.series.key, d.trials, d.attachments)
		if err != nil {
			return err
		}
		for _, trial := range trials {
			t.demands[i].met.Add(trial.Seed)
		}
	}
	return nil
}

func (t *task) has(seed uint64) bool {
	return !slices.ContainsFunc(t.demands, func(d demand) bool { return seed <= uint64(d.trials) && !d.met.Has(seed) })
}

// entries returns the rows to store of a finished trial.
func (t *task) entries(trial Trial) (entries []trialstore.Entry) {
	for _, d := range t.demands {
		for _, a := range d.attachments {
			if trial.Seed <= uint64(d.trials) {
				entries = append(entries, a.entry(trial))
			}
		}
	}
	return append(entries, trialstore.Entry{Kind: trialRows, Text: formatTrial(trial)})
}

// owns reports whether a trial of a series belongs to the plan's shard.
func (p *plan) owns(k key, seed uint64) bool {
	return p.shard.owns(slices.IndexFunc(p.tasks, func(t *task) bool { return t.series.key.stem == k.stem }), seed)
}

// trials yields the shard's trials seed by seed, so that an interrupted run
// has filled every series equally far.
func (p *plan) trials() iter.Seq2[*task, uint64] {
	return func(yield func(*task, uint64) bool) {
		last := 0
		for _, t := range p.tasks {
			last = max(last, t.trials)
		}
		for seed := uint64(1); seed <= uint64(last); seed++ {
			for i, t := range p.tasks {
				if seed <= uint64(t.trials) && p.shard.owns(i, seed) && !yield(t, seed) {
					return
				}
			}
		}
	}
}
