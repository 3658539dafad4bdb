// Package exchange moves channels, scenarios, scenes and results between package isac and the files
// of MATLAB, Octave, NumPy and spreadsheets.
//
//	channels   [ReadChannel]   [WriteChannel]   MAT, NPY, NPZ; HDF5 and text are only read
//	for sweeps [ReadDraws]                      the same, with many realizations
//	results    [ReadDesign]    [WriteResult]    MAT, NPZ
//	scenarios  [ReadScenario]                   TOML
//	scenes     [ReadScene]                      CSV
//
// If a file can be read in more than one way, the error is an [isac.SettingError]. It shows the
// shapes, and names the field of [Options] that selects each reading.
package exchange
