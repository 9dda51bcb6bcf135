//@ fix: lossy-cast
//@ fix: narrowing-cast
//@ left: 28
//@ has: i8::try_from(self.u8)
//@ has: u8::try_from(self.char)
//@ has: i128::try_from(self.u128)
//@ has: self.f64 as u8
//@ has: self.u8 as u16
//@ has: let inferred: u8 = u8::try_from(self.u64)
//@ has: Small::try_from(self.u64)
type Small = u8;

#[derive(Default)]
struct Each {
    u8: u8,
    u16: u16,
    u32: u32,
    u64: u64,
    u128: u128,
    usize: usize,
    i8: i8,
    i16: i16,
    i32: i32,
    i64: i64,
    i128: i128,
    isize: isize,
    f32: f32,
    f64: f64,
    char: char,
    bool: bool,
}

impl Each {
    fn every_pair(&self) -> Option<()> {
        println!("{:?}", (
            self.u8 as u8, self.u8 as u16, self.u8 as u32, self.u8 as u64,
            self.u8 as u128, self.u8 as usize, self.u8 as i8, self.u8 as i16,
            self.u8 as i32, self.u8 as i64, self.u8 as i128, self.u8 as isize,
        ));
        println!("{:?}", (
            self.u16 as u8, self.u16 as u16, self.u16 as u32, self.u16 as u64,
            self.u16 as u128, self.u16 as usize, self.u16 as i8, self.u16 as i16,
            self.u16 as i32, self.u16 as i64, self.u16 as i128, self.u16 as isize,
        ));
        println!("{:?}", (
            self.u32 as u8, self.u32 as u16, self.u32 as u32, self.u32 as u64,
            self.u32 as u128, self.u32 as usize, self.u32 as i8, self.u32 as i16,
            self.u32 as i32, self.u32 as i64, self.u32 as i128, self.u32 as isize,
        ));
        println!("{:?}", (
            self.u64 as u8, self.u64 as u16, self.u64 as u32, self.u64 as u64,
            self.u64 as u128, self.u64 as usize, self.u64 as i8, self.u64 as i16,
            self.u64 as i32, self.u64 as i64, self.u64 as i128, self.u64 as isize,
        ));
        println!("{:?}", (
            self.u128 as u8, self.u128 as u16, self.u128 as u32, self.u128 as u64,
            self.u128 as u128, self.u128 as usize, self.u128 as i8, self.u128 as i16,
            self.u128 as i32, self.u128 as i64, self.u128 as i128, self.u128 as isize,
        ));
        println!("{:?}", (
            self.usize as u8, self.usize as u16, self.usize as u32, self.usize as u64,
            self.usize as u128, self.usize as usize, self.usize as i8, self.usize as i16,
            self.usize as i32, self.usize as i64, self.usize as i128, self.usize as isize,
        ));
        println!("{:?}", (
            self.i8 as u8, self.i8 as u16, self.i8 as u32, self.i8 as u64,
            self.i8 as u128, self.i8 as usize, self.i8 as i8, self.i8 as i16,
            self.i8 as i32, self.i8 as i64, self.i8 as i128, self.i8 as isize,
        ));
        println!("{:?}", (
            self.i16 as u8, self.i16 as u16, self.i16 as u32, self.i16 as u64,
            self.i16 as u128, self.i16 as usize, self.i16 as i8, self.i16 as i16,
            self.i16 as i32, self.i16 as i64, self.i16 as i128, self.i16 as isize,
        ));
        println!("{:?}", (
            self.i32 as u8, self.i32 as u16, self.i32 as u32, self.i32 as u64,
            self.i32 as u128, self.i32 as usize, self.i32 as i8, self.i32 as i16,
            self.i32 as i32, self.i32 as i64, self.i32 as i128, self.i32 as isize,
        ));
        println!("{:?}", (
            self.i64 as u8, self.i64 as u16, self.i64 as u32, self.i64 as u64,
            self.i64 as u128, self.i64 as usize, self.i64 as i8, self.i64 as i16,
            self.i64 as i32, self.i64 as i64, self.i64 as i128, self.i64 as isize,
        ));
        println!("{:?}", (
            self.i128 as u8, self.i128 as u16, self.i128 as u32, self.i128 as u64,
            self.i128 as u128, self.i128 as usize, self.i128 as i8, self.i128 as i16,
            self.i128 as i32, self.i128 as i64, self.i128 as i128, self.i128 as isize,
        ));
        println!("{:?}", (
            self.isize as u8, self.isize as u16, self.isize as u32, self.isize as u64,
            self.isize as u128, self.isize as usize, self.isize as i8, self.isize as i16,
            self.isize as i32, self.isize as i64, self.isize as i128, self.isize as isize,
        ));
        println!("{:?}", (
            self.f32 as u8, self.f32 as u16, self.f32 as u32, self.f32 as u64,
            self.f32 as u128, self.f32 as usize, self.f32 as i8, self.f32 as i16,
            self.f32 as i32, self.f32 as i64, self.f32 as i128, self.f32 as isize,
        ));
        println!("{:?}", (
            self.f64 as u8, self.f64 as u16, self.f64 as u32, self.f64 as u64,
            self.f64 as u128, self.f64 as usize, self.f64 as i8, self.f64 as i16,
            self.f64 as i32, self.f64 as i64, self.f64 as i128, self.f64 as isize,
        ));
        println!("{:?}", (
            self.char as u8, self.char as u16, self.char as u32, self.char as u64,
            self.char as u128, self.char as usize, self.char as i8, self.char as i16,
            self.char as i32, self.char as i64, self.char as i128, self.char as isize,
        ));
        println!("{:?}", (
            self.bool as u8, self.bool as u16, self.bool as u32, self.bool as u64,
            self.bool as u128, self.bool as usize, self.bool as i8, self.bool as i16,
            self.bool as i32, self.bool as i64, self.bool as i128, self.bool as isize,
        ));
        let inferred: u8 = self.u64 as _;
        println!("{inferred} {}", self.u64 as Small);
        Some(())
    }
}

fn main() {
    Each::default().every_pair();
}
