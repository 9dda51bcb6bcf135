#!/usr/bin/env -S cargo -Zscript
---cargo
[package]
description = "it's no Rust: ("
---
//@ not-built: frontmatter is unstable
//@ fix: unchecked-downcast
use std::any::Any;

fn doubled(value: &dyn Any) -> Option<u32> {
    let number = value.downcast_ref::<u32>().unwrap(); //~ unchecked-downcast:warning
    Some(number * 2)
}

fn main() {
    let value: Box<dyn Any> = Box::new(1_u32);
    value.downcast_ref::<u64>().unwrap(); //~ downcast-mismatch:error
}
