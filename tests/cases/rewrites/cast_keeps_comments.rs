//@ may-fix: lossy-cast
//@ has: u8::try_from(a /* keep: inside */ + 1)
//@ has: /* keep: before */ u8::try_from(a)
pub fn gaps(a: u64) -> [u8; 7] {
    [
        (a /* keep: inside */ + 1) as u8,
        /* keep: before */ a as u8, // keep: after
        a /* keep: before as */ as u8,
        a as /* keep: after as */ u8,
        (/* keep: in the operand's parentheses */ a) as u8,
        (a as u8 /* keep: in the cast's parentheses */).pow(1),
        (a // keep: to the end of the line
        ) as u8,
    ]
}

pub fn returned(a: u64) -> Option<u8> {
    Some(/* keep: in the Some */ a as u8)
}

fn main() {
    println!("{:?} {:?}", gaps(3), returned(4));
}
