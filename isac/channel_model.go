package isac

import (
	"errors"
	"fmt"
	"math"

	"example.com/polarisac/isac/internal/numeric/elementary"
)

// A ChannelModel returns the path parameters of one random channel realization, with the numbers of
// users, targets and clutter sources of s. It must take all its randomness from the seed, and it
// may be called from several goroutines at once.
//
// The library computes the matrices from the paths, so every model works with planar arrays,
// subcarriers and beampatterns. [Scenario.DrawScene] is the built-in model. Your own model can call
// it and replace a part of the result.
type ChannelModel func(s Scenario, seed uint64) (Scene, error)

// Draw returns one seeded channel realization of the model s.Model, with s.Subcarriers subcarriers.
// Its paths are those of [Scenario.DrawScene].
func (s Scenario) Draw(seed uint64) (*Channel, error) { return s.DrawWith(Scenario.DrawScene, seed) }

// DrawWith is [Scenario.Draw] with your own channel model.
func (s Scenario) DrawWith(model ChannelModel, seed uint64) (*Channel, error) {
	if model == nil {
		return nil, errors.New("the channel model is nil")
	}
	if err := s.Validate(); err != nil {
		return nil, err
	}
	scene, err := model(s, seed)
	if err != nil {
		return nil, fmt.Errorf("channel model, seed %d: %w", seed, err)
	}
	if len(scene.Users) != s.Users || len(scene.Targets) != s.Targets || len(scene.Clutter) != s.Clutter {
		return nil, fmt.Errorf("the channel model returned %d users, %d targets and %d clutter sources, but the scenario has %d, %d and %d",
			len(scene.Users), len(scene.Targets), len(scene.Clutter), s.Users, s.Targets, s.Clutter)
	}
	return s.channelOf(scene, seed)
}

// DrawScene returns the path parameters of one seeded channel realization. The users follow s.Model.
// Targets and clutter sources always follow the paper's Section IV.
//
// In the paper's model, the delays of a user's paths are exponentially distributed with the mean
// s.DelaySpreadNs. Elevations are 0 for a linear array, and uniform on (−30°, 30°) for a planar one.
// Both are our assumptions.
//
// A seed gives the same paths in every release, on every processor, and for any number of antennas
// and subcarriers. Adding users, paths, targets or clutter sources does not change the earlier ones.
func (s Scenario) DrawScene(seed uint64) (Scene, error) {
	var scene Scene
	if err := s.Validate(); err != nil {
		return scene, err
	}
	for k := range s.Users {
		if table, isCDL := cdlTables[s.Model]; isCDL {
			scene.Users = append(scene.Users, table.drawRays(newStream(seed, streamCDL, k), s.DelaySpreadNs))
		} else {
			scene.Users = append(scene.Users, s.drawUserPaths(seed, k))
		}
	}
	for t := range s.Targets {
		scene.Targets = append(scene.Targets, s.drawPath(newStream(seed, streamTarget, t), newStream(seed, streamTargetElevation, t)))
	}
	for c := range s.Clutter {
		scene.Clutter = append(scene.Clutter, s.drawPath(newStream(seed, streamClutter, c), newStream(seed, streamClutterElevation, c)))
	}
	return scene, nil
}

// drawUserPaths returns the paths of user k in the paper's model.
func (s Scenario) drawUserPaths(seed uint64, k int) []Path {
	random, elevations, delays := newStream(seed, streamUser, k), newStream(seed, streamUserElevation, k), newStream(seed, streamDelay, k)
	paths := make([]Path, s.Paths)
	for l := range paths {
		if paths[l] = s.drawPath(random, elevations); s.DelaySpreadNs > 0 {
			paths[l].DelayNs = -s.DelaySpreadNs * elementary.Log(delays.uniform())
		}
	}
	return paths
}

// drawPath returns one path of the paper's model. The elevation has its own random stream, so that
// the other parameters are the same for linear and planar arrays.
func (s Scenario) drawPath(random, elevations randomStream) Path {
	path := Path{Angle: random.centered(math.Pi), Gain: random.gaussian(), J: Depolarization(s.Chi, random.phases())}
	if s.ArrayRows > 1 {
		path.Elevation = elevations.centered(math.Pi / 3)
	}
	return path
}
