//@ fix: type-dispatch
//@ gone: TypeId
//@ has: T: Format,
//@ rejects: Texture::<u8>::new().format() => Texture::<u16>::new().format()
use std::any::TypeId;

struct Texture<T>(Vec<T>);

impl<T: 'static> Texture<T> {
    fn new() -> Self {
        Texture(Vec::new())
    }

    fn format(&self) -> &'static str {
        if TypeId::of::<T>() == TypeId::of::<f32>() {
            "R32F"
        } else if TypeId::of::<T>() == TypeId::of::<u8>() {
            "R8"
        } else {
            panic!("no format")
        }
    }

    fn describe(&self) -> String
    where
        T: Copy,
    {
        format!("{} {}", self.0.len(), self.format())
    }
}

fn main() {
    println!("{} {}", Texture::<f32>::new().describe(), Texture::<u8>::new().format());
    println!("{}", Texture::<String>::new().0.len());
}
