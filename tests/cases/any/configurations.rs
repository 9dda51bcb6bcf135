// What a `cfg` chooses has no one type.
use std::any::Any;

#[cfg(any())] fn handle() -> u8 { 1 }
#[cfg(all())] fn handle() -> u16 { 1 }
#[cfg(any())] fn width() -> u8 { 1 }
#[cfg(all())] fn width() -> u8 { 2 }
#[cfg(any())] static DEPTH: u8 = 1;
#[cfg(all())] static DEPTH: u16 = 1;
#[cfg(any())] mod sys { pub fn code() -> u8 { 1 } }
#[cfg(all())] mod sys { pub fn code() -> u16 { 1 } }
#[cfg(any())] struct Port { number: u8 }
#[cfg(all())] struct Port { number: u16 }
#[cfg(any())] impl Port { fn speed(&self) -> u8 { 1 } }
#[cfg(all())] impl Port { fn speed(&self) -> u16 { 1 } }

fn erased() -> Box<dyn Any> {
    #[cfg(all())] { Box::new(1_u16) }
    #[cfg(any())] { Box::new(1_u8) }
}

fn good_items() {
    let port = Port { number: 1 };
    (&handle() as &dyn Any).downcast_ref::<u16>().unwrap(); //~ unchecked-downcast:warning
    (&DEPTH as &dyn Any).downcast_ref::<u16>().unwrap(); //~ unchecked-downcast:warning
    (&sys::code() as &dyn Any).downcast_ref::<u16>().unwrap(); //~ unchecked-downcast:warning
    (&port.number as &dyn Any).downcast_ref::<u16>().unwrap(); //~ unchecked-downcast:warning
    (&port.speed() as &dyn Any).downcast_ref::<u16>().unwrap(); //~ unchecked-downcast:warning
    erased().downcast_ref::<u16>().unwrap(); //~ unchecked-downcast:warning
}

fn good_locals() {
    #[cfg(all())] let size = 1_u16;
    #[cfg(any())] let size = 1_u8;
    (&size as &dyn Any).downcast_ref::<u16>().unwrap(); //~ unchecked-downcast:warning
    #[cfg(all())] let boxed: Box<dyn Any> = Box::new(1_u16);
    #[cfg(any())] let boxed: Box<dyn Any> = Box::new(1_u8);
    boxed.downcast_ref::<u16>().unwrap(); //~ unchecked-downcast:warning
}

fn bad_twins_that_agree() {
    (&width() as &dyn Any).downcast_ref::<u16>().unwrap(); //~ downcast-mismatch:error
}
