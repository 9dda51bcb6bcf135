use crate::context::Context;
use crate::stores::model::Store;

pub(crate) fn stores<'p>(_: &Context<'p>) -> Vec<Store<'p>> {
    Vec::new()
}
