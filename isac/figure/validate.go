package figure

import (
	"errors"
	"fmt"
	"math"
)

// Limits that keep a 600 dpi raster under 600 MB.
const (
	minInches, maxInches     = 0.5, 20
	minFontSize, maxFontSize = 4, 40
	maxLineWidth             = 20
	maxMarkerSize            = 10
)

// validate names the first field that cannot be drawn. Odd data, such as NaN or
// an empty series, is drawable; lengths that disagree are not.
func (f *Figure) validate() error {
	if f != nil && f.err != nil {
		return f.err
	}
	if f == nil || len(f.Panels) == 0 {
		return errors.New("there is no panel to draw")
	}
	if err := errors.Join(
		zeroOrWithin("Width (inches)", f.Width, minInches, maxInches),
		zeroOrWithin("Height (inches)", f.Height, minInches, maxInches),
		zeroOrWithin("FontSize (points)", f.FontSize, minFontSize, maxFontSize),
		known("Legend", f.Legend, LegendNone),
	); err != nil {
		return err
	}
	if f.Columns < 0 {
		return fmt.Errorf("the number of Columns is %d; want 0 or more", f.Columns)
	}
	for i, p := range f.Panels {
		if err := p.validate(); err != nil {
			return fmt.Errorf("in Panels[%d].%w", i, err)
		}
	}
	return nil
}

func (p Panel) validate() error {
	if err := p.X.validate(); err != nil {
		return fmt.Errorf("%s: %w", "X", err)
	}
	if err := p.Y.validate(); err != nil {
		return fmt.Errorf("%s: %w", "Y", err)
	}
	for i, s := range p.Series {
		if err := s.validate(); err != nil {
			return fmt.Errorf("%s[%d] (%q): %w", "Series", i, s.Label, err)
		}
	}
	for i, r := range p.Rules {
		if err := r.Style.validate(); err != nil {
			return fmt.Errorf("%s[%d]: %w", "Rules", i, err)
		}
	}
	for i, s := range p.Shapes {
		if err := errors.Join(sameLength("Y", len(s.Y), "X", len(s.X)), s.Fill.validate(), s.Style.validate()); err != nil {
			return fmt.Errorf("%s[%d]: %w", "Shapes", i, err)
		}
	}
	for i, n := range p.Notes {
		if err := errors.Join(n.Color.validate(), known("Side", n.Side, Right)); err != nil {
			return fmt.Errorf("%s[%d]: %w", "Notes", i, err)
		}
	}
	for i, l := range p.Layers {
		if l.Plotter == nil {
			return fmt.Errorf("%s[%d] (%q): the Plotter is nil", "Layers", i, l.Label)
		}
	}
	if p.Strip != nil {
		if p.Equal || p.Sketch || p.Polar {
			return errors.New("Strip: a panel with Equal, Sketch or Polar cannot have one")
		}
		if err := p.Strip.under(p.X).validate(); err != nil {
			return fmt.Errorf("%s.%w", "Strip", err)
		}
	}
	if p.Polar {
		return p.validatePolar()
	}
	return nil
}

func (a Axis) validate() error {
	if a.TickLabels != nil {
		if err := sameLength("TickLabels", len(a.TickLabels), "Ticks", len(a.Ticks)); err != nil {
			return err
		}
	}
	switch {
	case a.Min == 0 && a.Max == 0:
		return nil
	case !(a.Min < a.Max):
		return fmt.Errorf("the limits %g and %g are not in rising order; an infinite limit leaves that end to the data", a.Min, a.Max)
	case a.Log && a.Min <= 0 && !math.IsInf(a.Min, -1), a.Log && a.Max <= 0:
		return fmt.Errorf("a log axis needs positive limits, not %g and %g; an infinite limit leaves that end to the data", a.Min, a.Max)
	}
	return nil
}

func (s Series) validate() error {
	errs := []error{sameLength("Y", len(s.Y), "X", len(s.X)), known("Kind", s.Kind, Bars), s.Style.validate()}
	if len(s.Low)+len(s.High) > 0 {
		errs = append(errs, sameLength("Low", len(s.Low), "X", len(s.X)), sameLength("High", len(s.High), "X", len(s.X)))
	}
	if len(s.PointLabels) > 0 {
		errs = append(errs, sameLength("PointLabels", len(s.PointLabels), "X", len(s.X)))
	}
	return errors.Join(errs...)
}

func (s Style) validate() error {
	return errors.Join(s.Color.validate(), known("Marker", s.Marker, Asterisk), known("Dash", s.Dash, NoLine),
		zeroOrWithin("line Width (points)", s.Width, 0, maxLineWidth), zeroOrWithin("marker Size", s.Size, 0, maxMarkerSize))
}

func (c Color) validate() error {
	if c != "" && c.parse().A == 0 {
		return fmt.Errorf("colour %q is not of the form #RRGGBB", string(c))
	}
	return nil
}

func zeroOrWithin(name string, v, low, high float64) error {
	if v == 0 || low <= v && v <= high {
		return nil
	}
	return fmt.Errorf("%s is %g; want %g to %g, or 0 for the default", name, v, low, high)
}

func known[T ~int](name string, v, last T) error {
	if v < 0 || v > last {
		return fmt.Errorf("%s %d is none of the package's constants", name, v)
	}
	return nil
}

func sameLength(name string, n int, other string, want int) error {
	if n != want {
		return fmt.Errorf("%s has %d values but %s has %d", name, n, other, want)
	}
	return nil
}
