//! An activity's time utility, as straight stretches that do not overlap.

use crate::solver::problem::Segment;
use crate::solver::span::{FAR, Slot, Span};

#[derive(Clone, Copy, Debug)]
struct Stretch {
    start: Slot,
    end: Slot,
    at_start: f64,
    slope: f64,
}

impl Stretch {
    fn mean(&self, from: Slot, to: Slot) -> f64 {
        self.at_start + self.slope * (f64::from(from - self.start + to - self.start) * 0.5)
    }
}

/// The stretches cover all time from slot zero.
#[derive(Clone, Debug, Default)]
pub struct Curve(Vec<Stretch>);

impl Curve {
    /// Only the values inside `range` are kept.
    pub fn new(segments: &[Segment], range: Span) -> Self {
        let inside = |&slot: &Slot| range.start < slot && slot < range.end;
        let mut cuts: Vec<Slot> = segments
            .iter()
            .flat_map(|s| [s.start, s.end])
            .filter(inside)
            .collect();
        cuts.extend([range.start, FAR]);
        cuts.sort_unstable();
        cuts.dedup();
        let mut stretches: Vec<_> = cuts
            .windows(2)
            .map(|cut| Stretch {
                start: cut[0],
                end: cut[1],
                at_start: 0.0,
                slope: 0.0,
            })
            .collect();
        for &Segment {
            start,
            end,
            at_start: first,
            at_end: last,
        } in segments.iter().filter(|s| s.start < s.end)
        {
            let slope = (last - first) / f64::from(end - start);
            let from = stretches.partition_point(|stretch| stretch.start < start);
            for stretch in stretches[from..]
                .iter_mut()
                .take_while(|stretch| stretch.start < end)
            {
                stretch.at_start += first + slope * f64::from(stretch.start - start);
                stretch.slope += slope;
            }
        }
        Self(stretches)
    }

    #[inline]
    fn from(&self, slot: Slot) -> &[Stretch] {
        &self.0[self.0.partition_point(|stretch| stretch.end <= slot)..]
    }

    /// The mean value of the slots of `span`.
    #[inline]
    pub fn mean(&self, span: Span) -> f64 {
        match self.from(span.start) {
            [first, ..] if first.end >= span.end => first.mean(span.start, span.end),
            _ => self.sum(span) / f64::from(span.len()),
        }
    }

    /// No stretch of `len` slots inside `span` has a higher mean.
    #[inline]
    pub fn peak(&self, span: Span, len: Slot) -> f64 {
        match self.from(span.start) {
            [first, ..] if first.end >= span.end => first
                .mean(span.start, span.start + len)
                .max(first.mean(span.end - len, span.end)),
            _ => self.extremes(span).1,
        }
    }

    /// The values of the slots of `span`, added up.
    #[inline]
    pub fn sum(&self, span: Span) -> f64 {
        let mut sum = 0.0;
        for stretch in self.from(span.start) {
            let from = span.start.max(stretch.start);
            let to = span.end.min(stretch.end);
            sum += f64::from(to - from) * stretch.mean(from, to);
            if stretch.end >= span.end {
                break;
            }
        }
        sum
    }

    /// The slots strictly inside `span` at which the curve bends or jumps.
    pub fn breakpoints(&self, span: Span) -> impl Iterator<Item = Slot> {
        self.from(span.start)
            .iter()
            .map(|stretch| stretch.end)
            .take_while(move |&end| end < span.end)
    }

    fn inside(&self, span: Span) -> impl Iterator<Item = &Stretch> {
        let stretches = self.from(span.start).iter();
        stretches.take_while(move |stretch| stretch.start < span.end)
    }

    /// The straight stretches that reach into `range`, each with the value of its first slot and its slope.
    #[inline]
    pub fn lines(&self, range: Span) -> impl Iterator<Item = (Span, f64, f64)> {
        self.inside(range).map(|own| {
            (
                Span::new(own.start, own.end),
                own.mean(own.start, own.start + 1),
                own.slope,
            )
        })
    }

    /// The lowest and the highest value of a slot in `span`.
    pub fn extremes(&self, span: Span) -> (f64, f64) {
        let values = self.inside(span).flat_map(|stretch| {
            [span.start.max(stretch.start), span.end.min(stretch.end) - 1]
                .map(|slot| stretch.mean(slot, slot + 1))
        });
        values.fold((f64::MAX, f64::MIN), |(low, high), value| {
            (low.min(value), high.max(value))
        })
    }
}
