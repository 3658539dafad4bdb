package catalog

import "slices"

// MaxAntennas is the largest number of antennas in one array.
const MaxAntennas = 4096

var all = slices.Concat(Scenario, Problem)

// Scenario lists the settings of an isac.Scenario, in the order in which they are applied. An entry
// without Sets belongs to the field that has its name as JSON key.
var Scenario = []Setting{
	{Name: "antennas", Kind: Count, Low: 1, High: MaxAntennas, Default: 32, Sets: []Name{"tx_antennas", "rx_antennas"},
		Help: "number `M` of antennas in each of the two arrays", Label: "Antennas $M$", Symbol: "$M$"},
	{Name: "tx_antennas", Kind: Count, Low: 1, High: MaxAntennas, Default: 32,
		Help: "number `M` of transmit antennas", Label: `Transmit antennas $M_{\mathrm{tx}}$`, Symbol: `$M_{\mathrm{tx}}$`},
	{Name: "rx_antennas", Kind: Count, Low: 1, High: MaxAntennas, Default: 32,
		Help: "number `M` of receive antennas", Label: `Receive antennas $M_{\mathrm{rx}}$`, Symbol: `$M_{\mathrm{rx}}$`},
	{Name: "array_rows", Kind: Count, Low: 1, High: MaxAntennas, Default: 1, ZeroIsDefault: true,
		Help: "make both arrays planar, with `R` rows of M/R antennas", Label: "Rows of each array $R$", Symbol: "$R$"},
	{Name: "spacing", Low: 1e-6, High: 1e6, Default: 0.5,
		Help: "antenna spacing `d/λ`, in wavelengths", Label: `Antenna spacing $d/\lambda$`, Symbol: `$d/\lambda$`},
	{Name: "users", Kind: Count, High: 256, Default: 8,
		Help: "number `K` of users", Label: "Users $K$", Symbol: "$K$"},
	{Name: "targets", Kind: Count, High: 256, Default: 8,
		Help: "number `T` of targets; also needed for a channel file that has G but no T", Label: "Targets $T$", Symbol: "$T$"},
	{Name: "clutter", Kind: Count, High: 1024, Default: 8,
		Help: "number `C` of clutter sources", Label: "Clutter sources $C$", Symbol: "$C$"},
	{Name: "radar_streams", Kind: Count, High: 1024, Default: 16,
		Help: "number `L` of dedicated radar streams", Label: "Radar streams $L_r$", Symbol: "$L_r$"},
	{Name: "model", Kind: Word, Words: []string{"paper", "cdl-a", "cdl-b", "cdl-c", "cdl-d", "cdl-e"}, ZeroIsDefault: true,
		Help: "the users' channel `MODEL`, from the paper or from 3GPP TR 38.901", Label: "Channel model", Symbol: "Model"},
	{Name: "paths", Kind: Count, Low: 1, High: 1024, Default: 6,
		Help: "number `L` of paths to each user, in the paper's channel model", Label: "Paths to each user $L_k$", Symbol: "$L_k$"},
	{Name: "chi", High: 1e12, Default: 0.1,
		Help: "cross-polar leakage `χ` of (9)", Label: `Cross-polar leakage $\chi$`, Symbol: `$\chi$`},
	{Name: "subcarriers", Kind: Count, Low: 1, High: 1 << 16, Default: 1, ZeroIsDefault: true,
		Help: "number `S` of subcarriers that share the polarizations; of a channel file, S evenly spaced ones instead of all", Label: "Subcarriers $S$", Symbol: "$S$"},
	{Name: "bandwidth_mhz", Low: 1e-6, High: 1e6, Default: 100, ZeroIsDefault: true,
		Help: "bandwidth `B` that the subcarriers span, in MHz", Label: "Bandwidth $B$ (MHz)", Symbol: "$B$ (MHz)"},
	{Name: "delay_spread_ns", High: 1e9, Default: 100, ZeroIsDefault: true,
		Help: "delay spread of the users' channels, in `ns`", Label: "Delay spread (ns)", Symbol: "Delay spread (ns)"},
	{Name: "power_dbm", Low: -400, High: 400, Default: 30,
		Help: "transmit power `P`, in dBm", Label: "Transmit power $P$ (dBm)", Symbol: "$P$ (dBm)"},
	{Name: "noise_dbm", Low: -400, High: 400, Default: 20, Sets: []Name{"user_noise_dbm", "radar_noise_dbm"},
		Help: "noise power at each user and at the radar receiver, in `dBm`", Label: `Noise power $\sigma^2$ (dBm)`, Symbol: `$\sigma^2$ (dBm)`},
	{Name: "user_noise_dbm", Low: -400, High: 400, Default: 20,
		Help: "noise power at each user, in `dBm`", Label: `Noise power at a user $\sigma_k^2$ (dBm)`, Symbol: `$\sigma_k^2$ (dBm)`},
	{Name: "radar_noise_dbm", Low: -400, High: 400, Default: 20,
		Help: "noise power at the radar receiver, in `dBm`", Label: `Noise power at the radar $\sigma_r^2$ (dBm)`, Symbol: `$\sigma_r^2$ (dBm)`},
	{Name: "snr_db", Low: -800, High: 800, Default: 10, Sets: []Name{"power_dbm"},
		Help: "transmit power divided by the users' noise power, in `dB`; replaces --power-dbm", Label: `Transmit SNR $P/\sigma^2$ (dB)`, Symbol: "SNR (dB)"},
	{Name: "rho", High: 1, Default: 0.5,
		Help: "weight `ρ` of sensing in the objective, from 0 to 1", Label: `Weight of sensing $\rho$`, Symbol: `$\rho$`},
}

// Problem lists the settings of a problem that are not part of its scenario, in the order in which
// they are applied.
var Problem = []Setting{
	{Name: "objective", Kind: Word, Words: []string{"linear", "db", "power"}, Default: -1,
		Help: "the objective `NAME`; by default linear for ep-prmgd, and db for the other solvers"},
	{Name: "min_sinr_db", Low: -200, High: 200,
		Help:  "constrain every SINR to at least this many `dB`, and maximize min SCNR or minimize the power",
		Label: "Minimum SINR (dB)", Symbol: "Min. SINR (dB)"},
	{Name: "min_scnr_db", Low: -200, High: 200,
		Help:  "with --objective power: constrain every SCNR to at least this many `dB`",
		Label: "Minimum SCNR (dB)", Symbol: "Min. SCNR (dB)"},
	{Name: "user_weights", Kind: List, Low: 1e-12, High: 1e12,
		Help: "linear weights `W1,W2,…`, one for each user: each SINR is divided by its weight"},
	{Name: "target_weights", Kind: List, Low: 1e-12, High: 1e12,
		Help: "linear weights `W1,W2,…`, one for each target: each SCNR is divided by its weight"},
	{Name: "antenna_power_dbm", Low: -500, High: 500,
		Help:  "power limit of each transmit antenna, in `dBm`; the total power may then stay below P",
		Label: "Power limit of an antenna (dBm)", Symbol: "Antenna limit (dBm)"},
	{Name: "polarization", Kind: Word, Words: []string{"linear", "elliptical"},
		Help: "the `KIND` of polarization of every antenna, also at the users"},
	{Name: "polarization_bits", Kind: Count, High: 16,
		Help:  "quantize each polarization angle to `B` bits, in steps of 180°/2ᴮ; 1 is an H/V switch, and 0 allows any angle",
		Label: "Bits of a polarization angle $B$", Symbol: "$B$"},
	{Name: "nmse_db", Low: -300, High: 60, Sets: []Name{"user_nmse_db", "echo_nmse_db"},
		Help:  "normalized mean square error (NMSE) of all channel estimates, in `dB`",
		Label: "NMSE of the channel estimates (dB)", Symbol: "NMSE (dB)"},
	{Name: "user_nmse_db", Low: -300, High: 60,
		Help:  "NMSE of the estimates of the users' channels H, in `dB`",
		Label: "NMSE of the users' channels (dB)", Symbol: "Users' NMSE (dB)"},
	{Name: "echo_nmse_db", Low: -300, High: 60,
		Help:  "NMSE of the estimates of the echo channels G, in `dB`",
		Label: "NMSE of the echo channels (dB)", Symbol: "Echo NMSE (dB)"},
	{Name: "robust", Kind: Switch,
		Help:  "design for the stated NMSE: treat the expected interference from estimation errors as noise",
		Label: "Robust design", Symbol: "Robust"},
}
