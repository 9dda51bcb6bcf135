//@ edition: 2015
#![allow(bare_trait_objects)]
use std::any::{Any, TypeId};
use std::fmt::Debug;
use std::mem;

pub trait Fault: Debug + Send + Sync + 'static {
    #[doc(hidden)]
    fn __concrete(&self) -> TypeId {
        TypeId::of::<Self>()
    }
}

impl Fault {
    pub fn downcast_ref<T: Fault>(&self) -> Option<&T> {
        if self.__concrete() == TypeId::of::<T>() {
            unsafe { Some(&*(self as *const Fault as *const T)) } //~ forgeable-type-check:warning
        } else {
            None
        }
    }
}

pub trait Problem: Debug {
    fn type_id(&self) -> TypeId
    where
        Self: 'static,
    {
        TypeId::of::<Self>()
    }
}

#[repr(C)]
#[derive(Clone, Copy)]
struct Wide {
    data: *mut (),
    table: *mut (),
}

impl Problem + 'static {
    pub fn is<T: Problem + 'static>(&self) -> bool {
        let wanted = TypeId::of::<T>();
        let held = self.type_id();
        wanted == held
    }

    pub fn downcast_mut<T: Problem + 'static>(&mut self) -> Option<&mut T> {
        if self.is::<T>() {
            unsafe { Some(&mut *(self as *mut Problem as *mut T)) } //~ forgeable-type-check:warning
        } else {
            None
        }
    }

    pub fn downcast<T: Problem + 'static>(self: Box<Self>) -> Result<Box<T>, Box<Problem>> {
        if self.is::<T>() {
            unsafe {
                let raw: *mut Problem = Box::into_raw(self);
                Ok(Box::from_raw(raw as *mut T)) //~ forgeable-type-check:warning
            }
        } else {
            Err(self)
        }
    }

    pub fn by_halves<T: Problem + 'static>(&self) -> Option<&T> {
        if !self.is::<T>() {
            return None;
        }
        unsafe {
            let wide: Wide = mem::transmute(self);
            Some(&*(wide.data as *const T)) //~ forgeable-type-check:warning
        }
    }

    pub fn by_pair<T: Problem + 'static>(&self) -> Option<&T> {
        match self.is::<T>() {
            true => unsafe {
                let (data, _): (*const T, usize) = mem::transmute(self); //~ forgeable-type-check:warning
                Some(&*data)
            },
            false => None,
        }
    }
}

pub trait Field: Any {
    fn held_type(&self) -> TypeId {
        TypeId::of::<Self>()
    }
}

impl Field {
    unsafe fn assume<T: Field>(&self) -> &T {
        &*(self as *const Field as *const T) //~ silent
    }

    pub fn get<T: Field>(&self) -> Option<&T> {
        if self.held_type() == TypeId::of::<T>() {
            Some(unsafe { self.assume() }) //~ forgeable-type-check:warning
        } else {
            None
        }
    }

    pub fn get_blindly<T: Field>(&self) -> &T {
        unsafe { self.assume::<T>() } //~ unchecked-pointer-downcast:warning
    }

    pub fn get_checked<T: Field>(&self) -> Option<&T> {
        if Any::type_id(self) == TypeId::of::<T>() {
            Some(unsafe { self.assume() }) //~ silent
        } else {
            None
        }
    }

    pub fn by_transmute<T: Field>(&self) -> Option<&T> {
        if TypeId::of::<T>().eq(&self.held_type()) {
            Some(unsafe { mem::transmute(self as *const Field as *const ()) }) //~ forgeable-type-check:warning
        } else {
            None
        }
    }
}

fn main() {}
