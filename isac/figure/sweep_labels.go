package figure

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"example.com/polarisac/isac/experiment"
)

// settings returns the axis label and the symbol of each of experiment.SettingNames.
func settings() map[string]struct{ label, symbol string } {
	return map[string]struct{ label, symbol string }{
		"antennas":          {"Antennas $M$", "$M$"},
		"tx_antennas":       {`Transmit antennas $M_{\mathrm{tx}}$`, `$M_{\mathrm{tx}}$`},
		"rx_antennas":       {`Receive antennas $M_{\mathrm{rx}}$`, `$M_{\mathrm{rx}}$`},
		"users":             {"Users $K$", "$K$"},
		"targets":           {"Targets $T$", "$T$"},
		"clutter":           {"Clutter sources $C$", "$C$"},
		"radar_streams":     {"Radar streams $L_r$", "$L_r$"},
		"paths":             {"Paths to a user $L_k$", "$L_k$"},
		"power_dbm":         {"Transmit power $P$ (dBm)", "$P$ (dBm)"},
		"noise_dbm":         {`Noise power $\sigma^2$ (dBm)`, `$\sigma^2$ (dBm)`},
		"user_noise_dbm":    {`Noise power at a user $\sigma_k^2$ (dBm)`, `$\sigma_k^2$ (dBm)`},
		"radar_noise_dbm":   {`Noise power at the radar $\sigma_r^2$ (dBm)`, `$\sigma_r^2$ (dBm)`},
		"snr_db":            {`Transmit SNR $P/\sigma^2$ (dB)`, "SNR (dB)"},
		"spacing":           {`Antenna spacing $d/\lambda$`, `$d/\lambda$`},
		"chi":               {`Cross-polar leakage $\chi$`, `$\chi$`},
		"rho":               {`Weight of sensing $\rho$`, `$\rho$`},
		"nmse_db":           {"Error of the channel estimates, NMSE (dB)", "NMSE (dB)"},
		"user_nmse_db":      {"Error of the users' channels, NMSE (dB)", "Users' NMSE (dB)"},
		"echo_nmse_db":      {"Error of the echo channels, NMSE (dB)", "Echo NMSE (dB)"},
		"antenna_power_dbm": {"Power limit of an antenna (dBm)", "Antenna limit (dBm)"},
		"polarization_bits": {"Bits of a polarization $B$", "$B$"},
	}
}

// settingAxis has a tick at each value if they are few and evenly spaced, and one for each method
// if the sweep varies nothing.
func settingAxis(r *experiment.Results) Axis {
	s := r.Sweep
	if s.Setting == "" {
		axis := Axis{Min: 0.5, Max: float64(len(r.Methods())) + 0.5}
		for i, method := range r.Methods() {
			axis.Ticks, axis.TickLabels = append(axis.Ticks, float64(i+1)), append(axis.TickLabels, method.Label)
		}
		return axis
	}
	axis, v := Axis{Label: cmp.Or(settings()[s.Setting].label, s.Setting)}, slices.Sorted(slices.Values(s.Values))
	for i := 2; i < len(v); i++ {
		if i >= 8 || math.Abs(v[i]-2*v[i-1]+v[i-2]) > 1e-9*(v[1]-v[0]) {
			return axis
		}
	}
	axis.Ticks = v
	return axis
}

// settingAt says which value the swept setting has, such as "$M$ = 16".
func settingAt(r *experiment.Results, x float64) string {
	return fmt.Sprintf("%s = %s", cmp.Or(settings()[r.Sweep.Setting].symbol, r.Sweep.Setting), numberLabel(x, 6))
}
