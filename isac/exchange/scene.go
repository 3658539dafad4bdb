package exchange

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/polarisac/isac"
	"example.com/polarisac/isac/internal/format/textfile"
	"example.com/polarisac/isac/internal/numeric/elementary"
	"example.com/polarisac/isac/internal/settings/catalog"
)

// ReadScene reads a CSV file with one path a row:
//
//	kind,user,angle_deg,gain_db,phase_deg,chi,phase_hh_deg,phase_hv_deg,phase_vh_deg,phase_vv_deg
//	user,1,-40,0,15,0.1,0,70,200,310
//	target,,10,-3,0,0.3,0,45,90,180
//
// kind is user, target or clutter, and user numbers the users from 1. The gain β is gain_db
// (20·log₁₀|β|) or gain (|β|), each with phase_deg; or gain_re and gain_im. chi and the four phases
// are those of (9). angle_deg is the azimuth. The optional column elevation_deg is for planar arrays,
// and delay_ns, delay_us or delay_s is for subcarriers. An absent phase, elevation or delay column
// counts as 0. _rad may replace _deg, and a column note is ignored.
//
// The file may have any form in which spreadsheets save it: UTF-8 or UTF-16, with semicolons or tabs, decimal
// commas, any letter case, empty rows and a title. [isac.Scenario.Channel] makes the channel.
func ReadScene(path string) (isac.Scene, error) {
	text, err := textfile.Read(path)
	if err != nil {
		return isac.Scene{}, err
	}
	scene, err := parseScene(text)
	if err != nil {
		return isac.Scene{}, fmt.Errorf("%s: %w", path, err)
	}
	return scene, nil
}

var (
	remarkColumns = []string{"note", "comment", "remark", "label", "name", "description"}
	angleColumns  = []string{"angle", "elevation", "phase", "phase_hh", "phase_hv", "phase_vh", "phase_vv"}
	delayColumns  = []string{"delay_ns", "delay_us", "delay_s"}
)

func sceneColumns() []string {
	names := []string{"kind", "user", "gain_db", "gain", "gain_re", "gain_im", "chi", "note"}
	for _, name := range angleColumns {
		names = append(names, name+"_deg", name+"_rad")
	}
	return append(names, delayColumns...)
}

func parseScene(text string) (scene isac.Scene, err error) {
	s, err := openSheet(text, sceneColumns())
	if err != nil {
		return scene, fmt.Errorf("%w: start with kind,user,angle_deg,gain_db,chi", err)
	}
	if err := checkSceneColumns(s); err != nil {
		return scene, err
	}
	for {
		more, err := s.next()
		if err != nil {
			return scene, err
		}
		if !more {
			break
		}
		if err := addPath(&scene, s); err != nil {
			return scene, err
		}
	}
	if k := slices.IndexFunc(scene.Users, func(paths []isac.Path) bool { return paths == nil }); k >= 0 {
		return scene, fmt.Errorf("user %d has no path: number the users from 1 to %d without gaps", k+1, len(scene.Users))
	}
	if len(scene.Users)+len(scene.Targets) == 0 {
		return scene, errors.New("there is no user and no target")
	}
	return scene, nil
}

func checkSceneColumns(s *sheet) error {
	for i, name := range s.columns {
		switch {
		case name == "" || slices.Contains(remarkColumns, strings.TrimSuffix(name, "s")):
		case slices.Contains(angleColumns, name):
			return s.errorf("the column %s needs its unit: call it %[1]s_deg or %[1]s_rad", name)
		case name == "delay":
			return s.errorf("the column delay needs its unit: call it %s", strings.Join(delayColumns, " or "))
		case !slices.Contains(sceneColumns(), name):
			return s.errorf("%w", textfile.Unknown("column", name, sceneColumns()))
		case slices.Index(s.columns, name) < i:
			return s.errorf("there are two columns %s", name)
		}
	}
	for _, names := range [][]string{{"kind"}, {"angle_deg", "angle_rad"}, {"gain_db", "gain", "gain_re"}, {"chi"}} {
		if !slices.ContainsFunc(names, s.has) {
			return s.errorf("the column %s is missing", strings.Join(names, " or "))
		}
	}
	rivals := [][]string{{"gain_db", "gain", "gain_re"}, {"gain_im", "phase_deg", "phase_rad"}, slices.Clone(delayColumns)}
	for _, name := range angleColumns {
		rivals = append(rivals, []string{name + "_deg", name + "_rad"})
	}
	for _, names := range rivals {
		if names = slices.DeleteFunc(names, func(name string) bool { return !s.has(name) }); len(names) > 1 {
			return s.errorf("the columns %s give the same quantity: keep one", strings.Join(names, " and "))
		}
	}
	if s.has("gain_re") != s.has("gain_im") {
		return s.errorf("the columns gain_re and gain_im go together")
	}
	return nil
}

func addPath(scene *isac.Scene, s *sheet) error {
	kinds := []string{"user", "target", "clutter"}
	kind := strings.ToLower(s.cell("kind"))
	if !slices.Contains(kinds, kind) {
		return s.errorf("%w", textfile.Unknown("kind", s.cell("kind"), kinds))
	}
	path, err := readPath(s)
	if err != nil {
		return err
	}
	paths, setting := &scene.Targets, "targets"
	switch number := strings.ToLower(s.cell("user")); {
	case kind == "user":
		k, err := s.number("user")
		if err != nil {
			return err
		}
		if _, err := isac.DefaultScenario().Set("users", k); err != nil || k == 0 {
			return s.errorf("user is %v: number the users 1, 2, … up to the limit of 256", k)
		}
		scene.Users = append(scene.Users, make([][]isac.Path, max(0, int(k)-len(scene.Users)))...)
		paths, setting = &scene.Users[int(k)-1], "paths"
	case !slices.Contains([]string{"", "-", "na", "n/a", "nan", "null", "none"}, number):
		return s.errorf("user is %.20q, but this row is a %s: leave it empty", s.cell("user"), kind)
	case kind == "clutter":
		paths, setting = &scene.Clutter, "clutter"
	}
	*paths = append(*paths, path)
	if _, err := isac.DefaultScenario().Set(setting, float64(len(*paths))); err != nil {
		return s.errorf("%w", catalog.InFile{Err: err})
	}
	return nil
}

func readPath(s *sheet) (path isac.Path, err error) {
	value := func(column string) float64 { // 0 for an absent column; err keeps the first failure
		if !s.has(column) {
			return 0
		}
		v, failure := s.number(column)
		err = cmp.Or(err, failure)
		return v
	}
	radians := func(name string) float64 { return value(name+"_rad") + float64(value(name+"_deg")/180*math.Pi) }

	path.Angle, path.Elevation = radians("angle"), radians("elevation")
	// The delay of an echo has no effect, so its cell may be empty.
	if s.cell("delay_ns")+s.cell("delay_us")+s.cell("delay_s") != "" || strings.EqualFold(s.cell("kind"), "user") {
		path.DelayNs = value("delay_ns") + float64(1e3*value("delay_us")) + float64(1e9*value("delay_s"))
	}
	size := value("gain")
	if s.has("gain_db") {
		size = elementary.Pow(10, value("gain_db")/20)
	}
	path.Gain = elementary.Rect(size, radians("phase")) + complex(value("gain_re"), value("gain_im"))
	chi := value("chi")
	path.J = isac.Depolarization(chi, [2][2]float64{{radians("phase_hh"), radians("phase_hv")}, {radians("phase_vh"), radians("phase_vv")}})
	switch {
	case err != nil:
	case math.Abs(path.Angle) > 2*math.Pi:
		err = s.errorf("the angle is %s, more than a full turn: check its unit", s.cell("angle_deg")+s.cell("angle_rad"))
	case math.Abs(path.Elevation) > math.Pi/2+1e-6:
		err = s.errorf("the elevation is %s: it is measured from the horizontal plane, from −90° to 90°; for a zenith angle, write 90° minus that angle",
			s.cell("elevation_deg")+s.cell("elevation_rad"))
	case math.Abs(path.DelayNs) > 1e9:
		err = s.errorf("the delay is %g ns, more than a second: check its unit", path.DelayNs)
	case size < 0:
		err = s.errorf("gain is %v: an amplitude cannot be negative; decibels go in a column gain_db", size)
	case !(elementary.Abs(path.Gain) < 1e100):
		err = s.errorf("the gain is too large: its amplitude must be below 1e100")
	case chi < 0:
		err = s.errorf("chi is %v: it is a power ratio, not in dB, and cannot be negative", chi)
	}
	return path, err
}
