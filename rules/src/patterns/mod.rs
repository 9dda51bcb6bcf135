//! Shapes of code that several rules recognise.

pub(crate) mod callable;
pub(crate) mod carrier;
pub(crate) mod cast;
pub(crate) mod contents;
pub(crate) mod downcast;
pub(crate) mod fate;
pub(crate) mod formatting;
pub(crate) mod ladder;
pub(crate) mod lookup;
pub(crate) mod pointer_downcast;
pub(crate) mod round_trip;
pub(crate) mod skimming;
pub(crate) mod type_test;
pub(crate) mod upstream;
pub(crate) mod wording;
