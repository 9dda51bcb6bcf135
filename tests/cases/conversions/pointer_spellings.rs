use std::any::{Any, TypeId};
use std::collections::HashMap;
use std::marker::PhantomData;
use std::ptr::{self, NonNull};
use std::rc::Rc;

pub trait Widget {
    fn is_visible(&self) -> bool;
}

pub struct Button(pub u8);

impl Widget for Button {
    fn is_visible(&self) -> bool {
        self.0 > 0
    }
}

pub fn spellings(widget: &dyn Widget, owned: &mut Box<dyn Widget>, shared: Rc<dyn Widget>) {
    let _ = unsafe { (*(widget as *const _ as *const Button)).0 }; //~ unchecked-pointer-downcast:warning
    let _ = unsafe { &*ptr::from_ref(widget).cast::<Button>() }; //~ unchecked-pointer-downcast:warning
    let _ = unsafe { &*(widget as *const dyn Widget as *const () as *const Button) }; //~ unchecked-pointer-downcast:warning
    let _ = unsafe { NonNull::from(widget).cast::<Button>().as_ref() }; //~ unchecked-pointer-downcast:warning
    let _ = unsafe { &mut *(&mut **owned as *mut dyn Widget as *mut Button) }; //~ unchecked-pointer-downcast:warning
    let _ = unsafe { &*(ptr::addr_of!(*widget) as *const Button) }; //~ unchecked-pointer-downcast:warning
    let _: Rc<Button> = unsafe { Rc::from_raw(Rc::into_raw(shared) as *const _) }; //~ unchecked-pointer-downcast:warning
    let _: &Button = unsafe { std::mem::transmute_copy(&widget) }; //~ unchecked-pointer-downcast:warning
    let wide: *const dyn Widget = widget;
    let thin = wide as *const Button; //~ unchecked-pointer-downcast:warning
    let _ = unsafe { thin.as_ref() };
    if widget.is_visible() {
        let _ = unsafe { &*(widget as *const dyn Widget as *const Button) }; //~ unchecked-pointer-downcast:warning
    }
}

pub fn wrong_tests(value: &dyn Any, other: &dyn Any) {
    if value.is::<u8>() {
        let _ = unsafe { &*(value as *const dyn Any as *const u64) }; //~ unchecked-pointer-downcast:warning
    }
    if other.is::<u64>() {
        let _ = unsafe { &*(value as *const dyn Any as *const u64) }; //~ unchecked-pointer-downcast:warning
    }
}

pub fn tested<T: Any>(value: Box<dyn Any>, borrowed: &dyn Any) -> Option<Box<T>> {
    let early = borrowed as *const dyn Any as *const T; //~ silent
    if borrowed.type_id() == TypeId::of::<T>() {
        let _ = unsafe { &*early };
    }
    if !value.is::<T>() {
        return None;
    }
    let raw = Box::into_raw(value);
    Some(unsafe { Box::from_raw(raw as *mut T) }) //~ silent
}

pub fn by_type<T: Any>(map: &HashMap<TypeId, Box<dyn Any>>) -> Option<&T> {
    let value = map.get(&TypeId::of::<T>())?;
    Some(unsafe { &*(&**value as *const dyn Any as *const T) }) //~ silent
}

pub struct Tagged {
    id: TypeId,
    widget: Box<dyn Widget>,
}

pub fn by_tag<T: 'static>(tagged: &Tagged) -> Option<&T> {
    (tagged.id == TypeId::of::<T>()).then(|| unsafe { &*(&*tagged.widget as *const dyn Widget as *const T) }) //~ silent
}

pub struct Typed<T>(Box<dyn Widget>, PhantomData<T>);

impl<T> Typed<T> {
    pub fn get(&self) -> &T {
        unsafe { &*(&*self.0 as *const dyn Widget as *const T) } //~ silent
    }
}

pub fn made_here() -> u8 {
    let widget: Box<dyn Widget> = Box::new(Button(1));
    unsafe { Box::from_raw(Box::into_raw(widget) as *mut Button) }.0 //~ silent
}

fn main() {}
