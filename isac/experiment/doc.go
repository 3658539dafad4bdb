// Package experiment runs Monte Carlo sweeps, stores their trials, summarizes
// them and judges the paper's claims.
//
// A [Sweep] varies one scenario setting and compares schemes at each value.
// [Store.Run] solves the trials that a [Store] lacks and returns [Results],
// which hold one [Series] of trials for each method and value:
//
//	sweep := experiment.Antennas()
//	sweep.Trials = 20
//	results, err := experiment.Store{Dir: "data/local"}.Run(ctx, sweep)
//
// Trial n of every series draws its channel from seed n, so schemes and sweep
// points share their draws and a [Gap] between two series is paired. A trial
// depends on its seed and settings alone: not on workers, order or shard.
//
// A sweep can also run on your own [Draws] or channel function, design on a
// noisy estimate ([NMSE]), vary a parameter of yours, and keep an [OwnMetric].
package experiment
