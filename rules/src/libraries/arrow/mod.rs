use crate::Finding;
use crate::context::Context;
use crate::patterns::downcast::Downcast;

pub(crate) fn mismatches(_: &Context<'_>) -> Vec<Finding> {
    Vec::new()
}

/// Whether the downcast cannot fail, or is guarded.
pub(crate) fn vouches_for<'p>(_: &Context<'p>, _: Downcast<'p>) -> bool {
    false
}
