use crate::context::Context;
use crate::{Finding, Fix};
use unerase_analysis::Program;

pub(crate) fn apply(_: &Context<'_>, findings: Vec<Finding>) -> Vec<Finding> {
    findings
}

/// The fixes that suppress a finding with a comment: "allow here", then "allow in this file".
pub fn allow_fixes(_program: &Program, _finding: &Finding) -> Vec<Fix> {
    Vec::new()
}
