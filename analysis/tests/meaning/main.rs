//! What the analysis says of small programs, through its public items. Each answer is rustc's, or else unknown.

mod fixture;
mod guards;
mod inference;
mod ranges;
mod resolution;
