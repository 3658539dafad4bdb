// Package experiment runs Monte Carlo sweeps, stores their trials, summarizes
// them and judges the paper's claims.
//
// A [Sweep] varies one setting and compares schemes at each value. [Store.Run]
// solves the trials that a [Store] lacks. It returns [Results], which hold one
// [Series] of trials for each method and value:
//
//	sweep := experiment.Antennas()
//	sweep.Trials = 20
//	results, err := experiment.Store{Dir: "data/local"}.Run(ctx, sweep, experiment.Options{})
//
// Trial n of every series uses the channel realization of seed n. The confidence
// interval of a [Gap] between two series is therefore paired. A trial depends only
// on its seed and its settings, and not on the workers, the order or the shard.
//
// A sweep can also use your own channels ([Draws]), design under imperfect CSI
// ([NMSE]), share polarizations between subcarriers ([Wideband]), vary a parameter
// of yours, and compute a user-defined metric ([OwnMetric]).
package experiment
