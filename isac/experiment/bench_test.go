package experiment

import (
	"fmt"
	"runtime"
	"testing"
	"time"

	"example.com/polarisac/isac"
)

// BenchmarkWorkers solves the same default trials with one worker and with two,
// in turn, storage included, and reports the ratio of their times.
func BenchmarkWorkers(b *testing.B) {
	sweep := Sweep{Schemes: []isac.Scheme{isac.PR()}, Trials: 40}
	var spent [3]time.Duration
	for b.Loop() {
		for _, workers := range []int{1, 2} {
			start := time.Now()
			fill(b, Store{Dir: b.TempDir()}, Options{Workers: workers}, sweep)
			spent[workers] += time.Since(start)
		}
	}
	b.ReportMetric(float64(spent[1])/float64(spent[2]), "speedup")
}

// BenchmarkMemory reports the live heap early and late in a run of 20,000 tiny solves.
func BenchmarkMemory(b *testing.B) {
	sweep := smallSweep(500)
	sweep.Setting, sweep.Values = "snr_db", nil
	for x := range 20 {
		sweep.Values = append(sweep.Values, float64(x))
	}
	for b.Loop() {
		fill(b, Store{Dir: b.TempDir()}, Options{Workers: 1, Progress: func(p Progress) {
			if unit, sampled := map[int]string{200: "kB-after-200", 20000: "kB-after-20000"}[p.Done]; sampled {
				var stats runtime.MemStats
				runtime.GC()
				runtime.GC() // the second empties the pools
				runtime.ReadMemStats(&stats)
				b.ReportMetric(float64(stats.HeapAlloc)/1e3, unit)
			}
		}}, sweep)
	}
}

// BenchmarkStoring reports the time a trial takes in a series of 500 and in one of 20,000.
func BenchmarkStoring(b *testing.B) {
	for b.Loop() {
		for _, trials := range []int{500, 20_000} {
			sweep := Sweep{Scenario: smallScenario(), Schemes: []isac.Scheme{isac.PR()}, Solver: isac.EPPRMGD{Rounds: 1, Steps: 1}, Trials: trials}
			p := fill(b, Store{Dir: b.TempDir()}, Options{Workers: 1}, sweep)
			b.ReportMetric(float64(p.Elapsed.Microseconds())/float64(trials), fmt.Sprint("µs/trial-of-", trials))
		}
	}
}
