//@ fix: erased-callback,erased-signature,check-then-downcast,unchecked-downcast,string-dispatch,type-dispatch
//@ fix: container-as-any,downcast-mismatch,erased-store,lossy-cast,narrowing-cast
//@ has: |Click { row }: &Click|
//@ has: fn in_thread<T: Send + 'static>
//@ has: downcast::<String>()
use std::any::Any;
use std::sync::Arc;

struct Click {
    row: u64,
}
struct Key(char);

#[derive(Default)]
struct Bus {
    handlers: Vec<Box<dyn Fn(&dyn Any)>>,
}

impl Bus {
    fn on(&mut self, handler: impl Fn(&dyn Any) + 'static) {
        self.handlers.push(Box::new(handler));
    }
}

fn on_key(event: &dyn Any) {
    let Some(Key(letter)) = event.downcast_ref::<Key>() else { return };
    println!("{letter}");
}

struct Watcher {
    notify: fn(&Arc<dyn Any>), //~ erased-callback:hint
    data: Arc<dyn Any>,
}

fn in_thread(job: impl FnOnce() -> Box<dyn Any + Send> + Send + 'static) -> Box<dyn Any + Send> {
    std::thread::spawn(job).join().unwrap()
}

// The second type stays, though no caller passes it.
fn describe(value: Box<dyn Any>) -> String {
    if value.is::<u8>() {
        value.downcast::<u8>().unwrap().to_string()
    } else if value.is::<String>() {
        *value.downcast::<String>().unwrap()
    } else {
        String::new()
    }
}

fn label() -> Box<dyn Any> {
    Box::new(String::from("label"))
}

fn main() {
    let mut bus = Bus::default();
    bus.on(|event| {
        if let Some(Click { row }) = event.downcast_ref::<Click>() {
            println!("{}", *row as u8);
        }
    });
    bus.on(on_key);
    for handler in &bus.handlers {
        handler(&Click { row: 1 });
        handler(&Key('k'));
    }
    let watcher = Watcher { notify: |data| println!("{}", data.downcast_ref::<u8>().unwrap()), data: Arc::new(2_u8) }; //~ unchecked-downcast:warning
    (watcher.notify)(&watcher.data);
    println!("{} {}", in_thread(|| Box::new(3_u8)).downcast::<u8>().unwrap(), describe(Box::new(4_u8))); //~ unchecked-downcast:warning
    // The borrow of a temporary lives as long as its variable.
    let boxed = &label();
    let text = boxed.downcast_ref::<String>().unwrap();
    let narrow = &(text.len() as u8); //~ lossy-cast:warning
    println!("{text} {narrow}");
}
