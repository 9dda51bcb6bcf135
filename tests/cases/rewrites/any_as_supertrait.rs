//@ fix: forgeable-type-check
//@ has: trait Plugin: Any {}
//@ has: trait Layer: Any + Send {
//@ has: Any::type_id(self) == TypeId::of::<T>()
//@ gone: unsafe
//@ gone: concrete_id
use std::any::TypeId;

trait Plugin: 'static {
    fn concrete_id(&self) -> TypeId {
        TypeId::of::<Self>()
    }
}

impl dyn Plugin {
    fn get<T: Plugin>(&self) -> Option<&T> {
        if self.concrete_id() == TypeId::of::<T>() {
            return Some(unsafe { &*(self as *const dyn Plugin as *const T) }); //~ forgeable-type-check:warning
        }
        None
    }

    fn get_mut<T: Plugin>(&mut self) -> Option<&mut T> {
        (self.concrete_id() == TypeId::of::<T>()).then(|| unsafe { &mut *(self as *mut dyn Plugin as *mut T) }) //~ forgeable-type-check:warning
    }
}

trait Layer: Send {
    fn layer_id(&self) -> TypeId;

    fn depth(&self) -> u8;
}

impl dyn Layer {
    fn is<T: Layer + 'static>(&self) -> bool {
        self.layer_id() == TypeId::of::<T>()
    }

    fn take<T: Layer + 'static>(self: Box<Self>) -> Result<Box<T>, Box<Self>> {
        if self.is::<T>() {
            Ok(unsafe { Box::from_raw(Box::into_raw(self) as *mut T) }) //~ forgeable-type-check:warning
        } else {
            Err(self)
        }
    }
}

#[derive(Debug)]
struct Audio(u8);

#[derive(Debug)]
struct Video;

impl Plugin for Audio {}
impl Plugin for Video {}

impl Layer for Audio {
    fn depth(&self) -> u8 {
        self.0
    }

    fn layer_id(&self) -> TypeId {
        TypeId::of::<Self>()
    }
}

fn main() {
    let mut plugins: [Box<dyn Plugin>; 2] = [Box::new(Audio(1)), Box::new(Video)];
    for plugin in &mut plugins {
        println!("{:?}", plugin.get::<Audio>());
        println!("{:?}", plugin.get_mut::<Video>());
    }
    let layer: Box<dyn Layer> = Box::new(Audio(2));
    println!("{} {:?}", layer.depth(), layer.take::<Audio>().ok());
}
