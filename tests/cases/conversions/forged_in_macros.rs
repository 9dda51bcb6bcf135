use std::any::TypeId;

pub struct Token(());

macro_rules! id_methods {
    () => {
        fn open_id(&self) -> (TypeId, Token) {
            (TypeId::of::<Self>(), Token(()))
        }

        fn closed_id(&self, _: Token) -> TypeId {
            TypeId::of::<Self>()
        }
    };
}

macro_rules! downcasts {
    ($name:ident) => {
        impl dyn $name {
            pub fn open<T: $name>(&self) -> Option<&T> {
                if self.open_id().0 == std::any::TypeId::of::<T>() {
                    unsafe { Some(&*(self as *const dyn $name as *const T)) } //~ forgeable-type-check:warning
                } else {
                    None
                }
            }

            pub fn closed<T: $name>(&self) -> Option<&T> {
                if self.closed_id(Token(())) == TypeId::of::<T>() {
                    unsafe { Some(&*(self as *const dyn $name as *const T)) } //~ silent
                } else {
                    None
                }
            }

            pub fn by_any<T: $name>(&self) -> Option<&T> {
                if self.type_id() == TypeId::of::<T>() {
                    unsafe { Some(&*(self as *const dyn $name as *const T)) } //~ silent
                } else {
                    None
                }
            }
        }
    };
}

pub trait Part: std::any::Any {
    id_methods!();
}

downcasts!(Part);

fn main() {}
