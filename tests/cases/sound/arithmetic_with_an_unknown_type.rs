//@ dep: linear = "1"
//@ not-built: the dependency stands for any whose types are unknown
use std::any::Any;

pub fn inverse(count: u64) -> u8 {
    let held: Box<dyn Any> = Box::new(1.0_f32 / linear::scale());
    assert!(held.is::<Vec<f32>>()); //~ quiet
    let held: Box<dyn Any> = Box::new(1_u32 + linear::huge());
    assert!(held.is::<String>()); //~ quiet
    let held: Box<dyn Any> = Box::new(1_u32 + 2);
    assert!(held.is::<String>()); //~ downcast-mismatch:error
    (count + linear::offset()) as u8 //~ lossy-cast:warning
}
