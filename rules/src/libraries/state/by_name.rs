//! A described store whose keys are strings or variants.

use super::access::Access;
use super::uses::Uses;
use super::{is_in_a_binary, remedy};
use crate::stores::model::{Key, Read, Store, Write};
use unerase_analysis::{Constant, Program, Span};

pub(super) fn fill<'p>(program: &'p Program, store: &mut Store<'p>, uses: &Uses<'p>) {
    for write in &uses.writes {
        match key_of(program, write) {
            Some((key, key_span)) => {
                let ty = write.ty.clone().unwrap_or_default();
                store.writes.push(Write { key, key_span, ty, span: write.span, item: write.item });
            }
            None if write.item.is_test() && uses.reads.iter().all(|read| !read.item.is_test()) => {}
            None => store.mark_incomplete(write.key.map_or(write.span, |key| key.span()), "this key is computed"),
        }
    }
    for read in &uses.reads {
        let Some((key, key_span)) = key_of(program, read) else { continue };
        if read.item.is_exported() && !is_in_a_binary(program, read.item) {
            store.mark_incomplete(read.span, "the users of this library may write to it");
        }
        store.reads.push(Read {
            key,
            key_span,
            ty: read.ty.clone(),
            span: read.span,
            item: read.item,
            when_missing: read.fate(),
            when_mistyped: read.fate(),
            consequences: None,
            unchecked_at: Vec::new(),
            remedy: Some(remedy::of(read, Vec::new())),
        });
    }
}

fn key_of(program: &Program, access: &Access<'_>) -> Option<(Key, Span)> {
    let key = match program.constant(access.key?)? {
        Constant::Text(text) => Key::Text(text),
        Constant::Variant(variant) => Key::Variant(variant),
        Constant::Integer(_) | Constant::Bool(_) => return None,
    };
    Some((key, access.key?.span()))
}
