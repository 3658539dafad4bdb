package exchange_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/exchange"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func ExampleReadChannel() {
	fmt.Println(must(exchange.ReadChannel("../../data/examples/campaign.mat", exchange.Options{Var: "runs{2}"})))
	// Output:
	// runs{2}.H is 2×16×3 complex double: 3 users, 8 transmit antennas, polarized, H and V ports adjacent
	// runs{2}.G is 12×16×3 complex double: 2 targets, 1 clutter source, 6 receive antennas
	// Read as Options{Axes: "user-pol,antenna,user", EchoAxes: "rx-antenna,antenna,scatterer"}
}

func ExampleReadScene() {
	scenario := must(exchange.ReadScenario("../../data/examples/scenario.toml"))
	scene := must(exchange.ReadScene("../../data/examples/scene.csv"))
	channel := must(scenario.Channel(scene))
	fmt.Println(channel.Users(), "users on", channel.TxAntennas(), "antennas")
	// Output: 3 users on 16 antennas
}

func ExampleWriteResult() {
	folder := must(os.MkdirTemp("", "design"))
	defer os.RemoveAll(folder) //nolint:errcheck // temporary
	path := filepath.Join(folder, "design.mat")

	file := must(exchange.ReadChannel("../../data/examples/echoes.npz", exchange.Options{}))
	problem := must(isac.NewProblem(isac.DefaultScenario(), file.Channel))
	if err := exchange.WriteResult(path, must(isac.ALM{}.Solve(context.Background(), problem))); err != nil {
		fmt.Println(err)
	}

	stored := must(exchange.ReadDesign(path))
	fmt.Println(stored.Solver, must(stored.Certify(file.Channel)).Status)
	// Output: alm converged
}

// A ray tracer gives many candidate users on many subcarriers. The polarizations are designed on four
// subcarriers, and scored on the others.
func ExampleChannelFile_OtherSubcarriers() {
	file := must(exchange.ReadChannel("../../data/examples/site.npy", exchange.Options{
		Axes: "pool,subcarrier,user-pol,antenna", Users: 3, Seed: 1, SkipBlocked: true, Subcarriers: 4,
	}))
	fmt.Println("candidates", file.PoolUsers, "on the subcarriers", file.Subcarriers)

	ctx := context.Background()
	design := must(isac.ALM{}.Solve(ctx, must(isac.NewProblem(isac.DefaultScenario(), file.Channel))))
	var minSINRsDB []float64
	for channel, err := range file.OtherSubcarriers() {
		scored := must(design.ScorePolarizationsOn(ctx, must(channel, err)))
		minSINRsDB = append(minSINRsDB, scored.MinSINRdB())
	}
	fmt.Println("scored on", len(minSINRsDB), "other subcarriers")
	// Output:
	// candidates [1 8 2] on the subcarriers [4 12 20 28]
	// scored on 28 other subcarriers
}

func ExampleReadChannel_unpolarized() {
	fmt.Println(must(exchange.ReadChannel("../../data/examples/unpolarized.mat", exchange.Options{})))
	// Output:
	// H is 3×8 complex double: 3 users, 8 transmit antennas, unpolarized, each row is a user
	// G is 3×8×8 complex double: 2 targets, 1 clutter source, 8 receive antennas, unpolarized
	// Read as Options{Axes: "user,antenna", EchoAxes: "scatterer,rx-antenna,antenna"}
}

func ExampleReadChannel_ambiguous() {
	_, err := exchange.ReadChannel("../../data/examples/downlink.npy", exchange.Options{}) // 16×4
	if missing, ok := errors.AsType[*isac.SettingError](err); ok {
		fmt.Println("the shape does not decide: set", missing.Setting)
	}
	// Output: the shape does not decide: set Options.UserAxis
}

func ExampleDraws_Realization() {
	pool := must(exchange.ReadDraws("../../data/examples/site.npy", exchange.Options{Axes: "pool,subcarrier,user-pol,antenna", SkipBlocked: true}))
	channel := must(pool.Realization(100, 5, 2)) // trial 100, with 5 users and 2 subcarriers
	fmt.Println(channel.Users(), "of", pool.PoolSize(), "users on", channel.Subcarriers(), "of", pool.Subcarriers(), "subcarriers")
	// Output: 5 of 24 users on 2 of 32 subcarriers
}
