//@ no-fix: unchecked-transmute
#[derive(Debug)]
struct Metres(u32);

fn main() {
    let owned = vec![1_u32, 2];
    let slice = unsafe { std::mem::transmute::<&[u32], &[Metres]>(&owned) }; //~ unchecked-transmute:warning
    let borrowed = unsafe { std::mem::transmute::<&Vec<u32>, &Vec<Metres>>(&owned) }; //~ unchecked-transmute:warning
    let byte = std::hint::black_box(1_u8) + u8::from(owned.is_empty());
    let flag = unsafe { *std::mem::transmute::<*const u8, *const bool>(&byte) }; //~ unchecked-transmute:warning
    println!("{} {} {flag}", slice[0].0, borrowed.len());
}
