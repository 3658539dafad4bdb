package exchange_test

import (
	"context"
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
