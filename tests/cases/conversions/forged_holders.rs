use std::any::{Any, TypeId};
use std::collections::HashMap;
use std::sync::Arc;

pub struct Witness(());

pub trait Body: 'static {
    fn identity(&self) -> (TypeId, Witness) {
        (TypeId::of::<Self>(), Witness(()))
    }

    fn guarded_identity(&self, _: Witness) -> (TypeId, Witness) {
        (TypeId::of::<Self>(), Witness(()))
    }

    fn id(&self) -> TypeId;
    fn kind(&self) -> Kind;
}

#[derive(PartialEq)]
pub enum Kind {
    Text,
    Image,
}

pub trait Tagged: Body {
    const KIND: Kind;
}

pub struct Text(pub String);

impl Body for Text {
    fn id(&self) -> TypeId {
        TypeId::of::<Text>()
    }

    fn kind(&self) -> Kind {
        Kind::Text
    }
}

impl dyn Body + Send {
    pub fn returned<T: Body>(&self) -> Option<&T> {
        if self.identity().0 != TypeId::of::<T>() {
            return None;
        }
        unsafe { Some(&*(self as *const (dyn Body + Send) as *const T)) } //~ forgeable-type-check:warning
    }

    pub fn taken<T: Body>(&self) -> Option<&T> {
        if self.guarded_identity(Witness(())).0 != TypeId::of::<T>() {
            return None;
        }
        unsafe { Some(&*(self as *const (dyn Body + Send) as *const T)) } //~ silent
    }
}

pub struct Report {
    inner: Box<dyn Body>,
    shared: Arc<dyn Body>,
    all: Vec<Box<dyn Body>>,
}

impl Report {
    pub fn holds<T: Body>(&self) -> bool {
        self.inner.id() == TypeId::of::<T>()
    }

    pub fn get<T: Body>(&self) -> Option<&T> {
        self.holds::<T>().then(|| unsafe { &*(self.inner.as_ref() as *const dyn Body).cast::<T>() }) //~ forgeable-type-check:warning
    }

    pub fn share<T: Body>(&self) -> Option<Arc<T>> {
        assert_eq!(self.shared.id(), TypeId::of::<T>());
        let raw = Arc::into_raw(Arc::clone(&self.shared));
        Some(unsafe { Arc::from_raw(raw.cast()) }) //~ forgeable-type-check:warning
    }

    pub fn find<T: Body>(&self) -> Option<&T> {
        let found = self.all.iter().find(|body| body.id() == TypeId::of::<T>());
        found.map(|body| unsafe { &*(&**body as *const dyn Body as *const T) }) //~ forgeable-type-check:warning
    }

    pub fn find_first<T: Body>(&self) -> Option<&T> {
        let body = self.all.iter().find(|body| body.id() == TypeId::of::<T>())?;
        Some(unsafe { &*(&**body as *const dyn Body as *const T) }) //~ forgeable-type-check:warning
    }

    pub fn text(&self) -> Option<&Text> {
        match self.inner.kind() {
            Kind::Text => Some(unsafe { &*(&*self.inner as *const dyn Body as *const Text) }), //~ forgeable-type-check:warning
            Kind::Image => None,
        }
    }

    pub fn tagged<T: Tagged>(&self) -> Option<&T> {
        (self.inner.kind() == T::KIND).then(|| unsafe { &*(&*self.inner as *const dyn Body as *const T) }) //~ forgeable-type-check:warning
    }
}

pub fn really_same_type<A: Any, B: Any>(value: &A) -> Option<&B> {
    (TypeId::of::<A>() == TypeId::of::<B>()).then(|| unsafe { &*(value as *const A as *const B) }) //~ silent
}

pub fn found_by_real_type<T: Any>(all: &[Box<dyn Any>]) -> Option<&T> {
    let value = all.iter().find(|value| value.is::<T>())?;
    Some(unsafe { &*(&**value as *const dyn Any as *const T) }) //~ silent
}

pub fn by_name<'a, T>(all: &'a HashMap<String, Box<dyn Any>>, name: &str) -> Option<&'a T> { //~ erased-store:warning
    all.get(name).map(|value| unsafe { &*(value.as_ref() as *const dyn Any as *const T) }) //~ unchecked-pointer-downcast:warning
}

pub fn only_in_debug<T: Any>(value: &dyn Any) -> &T {
    debug_assert!(value.is::<T>());
    unsafe { &*(value as *const dyn Any as *const T) } //~ unchecked-pointer-downcast:warning
}

fn main() {}
