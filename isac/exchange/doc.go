// Package exchange moves channels, scenarios, scenes and results between package isac and the files
// of MATLAB, Octave, NumPy and spreadsheets.
//
//	channels   [ReadChannel]   [WriteChannel]   MAT, NPY, NPZ; HDF5 and text are only read
//	many draws [ReadDraws]                      the same
//	results    [ReadDesign]    [WriteResult]    MAT, NPZ
//	scenarios  [ReadScenario]                   TOML
//	scenes     [ReadScene]                      CSV
//
// Where a file can be read in more than one way, the error shows the shapes and the flag of
// "isac solve" that settles it. Each such flag is a field of [Options].
package exchange
