//! Shapes of code that several rules recognise.

pub(crate) mod callable;
pub(crate) mod carrier;
pub(crate) mod cast;
pub(crate) mod contents;
pub(crate) mod downcast;
pub(crate) mod fate;
pub(crate) mod ladder;
pub(crate) mod lookup;
<<<<<<< HEAD
pub(crate) mod round_trip;
=======
pub(crate) mod pointer_downcast;
>>>>>>> b60b317 (Add the transmute, pointer downcast and unchecked conversion rules, and follow more bounds on integers)
pub(crate) mod type_test;
pub(crate) mod upstream;
pub(crate) mod wording;
