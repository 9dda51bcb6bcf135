//! Arithmetic on ranges of integers.

use ra_ap_parser::SyntaxKind::{self, *};

/// Both ends are included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct IntRange {
    pub low: i128,
    pub high: i128,
}

pub(super) const ALL: IntRange = IntRange { low: i128::MIN, high: i128::MAX };

impl IntRange {
    pub fn new(low: i128, high: i128) -> IntRange {
        IntRange { low, high }
    }

    pub fn exactly(value: i128) -> IntRange {
        IntRange::new(value, value)
    }

    pub fn single(self) -> Option<i128> {
        (self.low == self.high).then_some(self.low)
    }

    pub fn contains(self, other: IntRange) -> bool {
        self.low <= other.low && other.high <= self.high
    }

    pub(super) fn meet(self, other: IntRange) -> IntRange {
        IntRange::new(self.low.max(other.low), self.high.min(other.high))
    }

    pub(super) fn join(self, other: IntRange) -> IntRange {
        IntRange::new(self.low.min(other.low), self.high.max(other.high))
    }

    pub(super) fn corners(self, other: IntRange, operation: impl Fn(i128, i128) -> i128) -> IntRange {
        let values = [self.low, self.high].map(|a| [other.low, other.high].map(|b| operation(a, b)));
        values.into_iter().flatten().map(IntRange::exactly).reduce(IntRange::join).unwrap_or(ALL)
    }

    pub(super) fn magnitude(self) -> i128 {
        self.low.saturating_abs().max(self.high.saturating_abs())
    }

    pub(super) fn apply(self, operator: SyntaxKind, other: IntRange) -> IntRange {
        let shift = other.meet(IntRange::new(0, 126));
        let all_bits = |value: i128| i128::MAX >> value.leading_zeros().saturating_sub(1);
        match operator {
            PLUS => self.corners(other, i128::saturating_add),
            MINUS => self.corners(other, i128::saturating_sub),
            STAR => self.corners(other, i128::saturating_mul),
            SLASH if other.low >= 0 && other.high > 0 => {
                self.corners(other.meet(IntRange::new(1, i128::MAX)), |a, b| a / b)
            }
            PERCENT => {
                let most = other.magnitude().saturating_sub(1).min(self.magnitude());
                IntRange::new(if self.low < 0 { -most } else { 0 }, most)
            }
            AMP if self.low >= 0 && other.low >= 0 => IntRange::new(0, self.high.min(other.high)),
            AMP if self.low >= 0 || other.low >= 0 => {
                IntRange::new(0, if self.low >= 0 { self.high } else { other.high })
            }
            PIPE | CARET if self.low >= 0 && other.low >= 0 => IntRange::new(0, all_bits(self.high.max(other.high))),
            SHR if shift.low <= shift.high => self.corners(shift, |a, b| a >> b),
            SHL if shift.low <= shift.high => self.corners(shift, |a, b| a.saturating_mul(1 << b)),
            _ => ALL,
        }
    }
}
