use std::any::{Any, TypeId};

mod private {
    pub struct Token;
    pub trait Sealed {}
}

pub struct Proof(());

pub trait Open: 'static {
    fn returns_token(&self) -> (TypeId, Proof);
    fn takes_token(&self, _: private::Token) -> TypeId;
    fn as_any(&self) -> &dyn Any;
    fn is_type(&self, id: TypeId) -> bool;
    fn type_name(&self) -> &'static str;
    fn type_id(&self) -> TypeId;
}

impl dyn Open {
    pub fn is<T: Open>(&self) -> bool {
        let (id, _) = self.returns_token();
        id == TypeId::of::<T>()
    }

    pub fn casts<T: Open>(&self) {
        if self.is::<T>() {
            let _ = unsafe { &*(self as *const dyn Open as *const T) }; //~ forgeable-type-check:warning
        }
        if self.returns_token().0 == TypeId::of::<T>() {
            let _ = unsafe { &*(self as *const Self as *const T) }; //~ forgeable-type-check:warning
        }
        if self.as_any().is::<T>() {
            let _ = unsafe { &*(self as *const dyn Open as *const T) }; //~ forgeable-type-check:warning
        }
        if self.is_type(TypeId::of::<T>()) {
            let _ = unsafe { &*(self as *const dyn Open as *const T) }; //~ forgeable-type-check:warning
        }
        if self.type_name() == std::any::type_name::<T>() {
            let _ = unsafe { &*(self as *const dyn Open as *const T) }; //~ forgeable-type-check:warning
        }
        if Open::type_id(self) == TypeId::of::<T>() {
            let _ = unsafe { &*(self as *const dyn Open as *const T) }; //~ forgeable-type-check:warning
        }
        if self.takes_token(private::Token) == TypeId::of::<T>() {
            let _ = unsafe { &*(self as *const dyn Open as *const T) }; //~ silent
        }
        let any = self.as_any();
        if any.is::<T>() {
            let _ = unsafe { &*(any as *const dyn Any as *const T) }; //~ silent
        }
    }
}

pub trait Shadowing: Any {
    fn type_id(&self) -> TypeId;
}

pub trait Identified {
    fn id(&self) -> TypeId;
}

impl<T: Any> Identified for T {
    fn id(&self) -> TypeId {
        TypeId::of::<T>()
    }
}

pub trait Blanket: Identified {}

/// # Safety
/// `id` must be that of `Self`.
pub unsafe trait Promised {
    fn promised_id(&self) -> TypeId;
}

pub trait Closed: private::Sealed {
    fn closed_id(&self) -> TypeId;
}

pub fn sound<T: Any>(blanket: &dyn Blanket, promised: &dyn Promised, closed: &dyn Closed) {
    if Identified::id(blanket) == TypeId::of::<T>() {
        let _ = unsafe { &*(blanket as *const dyn Blanket as *const T) }; //~ silent
    }
    if promised.promised_id() == TypeId::of::<T>() {
        let _ = unsafe { &*(promised as *const dyn Promised as *const T) }; //~ silent
    }
    if closed.closed_id() == TypeId::of::<T>() {
        let _ = unsafe { &*(closed as *const dyn Closed as *const T) }; //~ silent
    }
}

fn main() {}
