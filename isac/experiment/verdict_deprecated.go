package experiment

// Rule is the text of the first release's rule, which allowed every gap 1 dB.
//
// Deprecated: verdicts no longer follow it; use [VerdictRule]. A constant's value
// is part of the API, so this one stays as it was.
const Rule = `A **gap with a size** is judged by our estimate and its paired 95% interval:

- *reproduced*: the interval lies on the paper's side of zero, and the estimate is within 1 dB of the paper's value or range;
- *same direction*: the interval lies on the paper's side of zero, and the estimate is further off;
- *inconclusive*: the interval includes zero, and also comes within 1 dB of the paper's value;
- *not reproduced*: otherwise.

A **level** ("near 0 dB") is *reproduced* if the estimate is within 1 dB of it, *inconclusive* if only the interval is, and else *not reproduced*.

A **claim without a size** ("ahead", "rises") names a range. It is *reproduced* if the whole interval is inside the range, *not reproduced* if the whole interval is outside, and else *inconclusive*. "Never falls", "never rises" and "settled" allow 0.1 dB. A claim about single runs must hold in 90% of the trials.

A claim about **several cases** ("at every M", "every scheme") gets the verdict of its worst case.`
