//! The version of a framework that a package asks for.

use unerase_analysis::Item;

/// Whether the package of `item` surely has `dependency` at a version before `major.minor`.
pub(super) fn is_before(item: Item<'_>, dependency: &str, (major, minor): (u32, u32)) -> bool {
    let is_older = |requirement: &str| {
        let mut numbers = requirement.trim_start_matches(['^', '~', '=', ' ']).split('.').map(str::parse::<u32>);
        match (numbers.next(), numbers.next()) {
            (Some(Ok(first)), Some(Ok(second))) => (first, second) < (major, minor),
            (Some(Ok(first)), _) => first < major,
            _ => false,
        }
    };
    let mut dependencies = item.package().into_iter().flat_map(|package| &package.dependencies);
    dependencies.any(|it| it.package == dependency && it.version.as_deref().is_some_and(is_older))
}
