//@ fix: lossy-cast
//@ left: 2
//@ has: u8::try_from(a /* keep: inside */ + 1)
//@ has: /* keep: before */ u8::try_from(a)
pub fn gaps(a: u64) -> [u8; 7] {
    [
        (a /* keep: inside */ + 1) as u8, //~ lossy-cast:warning
        /* keep: before */ a as u8, // keep: after //~ lossy-cast:warning
        a /* keep: before as */ as u8, //~ lossy-cast:warning
        a as /* keep: after as */ u8, //~ lossy-cast:warning
        (/* keep: in the operand's parentheses */ a) as u8, //~ lossy-cast:warning
        (a as u8 /* keep: in the cast's parentheses */).pow(1), //~ lossy-cast:warning
        (a // keep: to the end of the line //~ lossy-cast:warning
        ) as u8,
    ]
}

pub fn returned(a: u64) -> Option<u8> {
    Some(/* keep: in the Some */ a as u8) //~ lossy-cast:warning
}

fn main() {
    println!("{:?} {:?}", gaps(3), returned(4));
}
