//! The version of a framework that a package asks for.

use unerase_analysis::Item;

/// Whether the package of `item` surely has `dependency` at a version before `major.minor`.
pub(super) fn is_before(item: Item<'_>, dependency: &str, (major, minor): (u64, u64)) -> bool {
    let mut dependencies = item.package().into_iter().flat_map(|package| &package.dependencies);
    dependencies.any(|it| it.package == dependency && it.versions().end <= [major, minor, 0])
}
