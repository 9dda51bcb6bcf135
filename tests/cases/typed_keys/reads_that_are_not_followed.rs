//@ fix: erased-store
//@ has: scopes.get_typed(&LEVEL)
//@ has: cells.get(DEPTH)
//@ has: state_typed(&COUNT, || 1_u64)
use std::any::Any;
use std::cell::{Ref, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

struct Scopes<Key>(Vec<HashMap<String, Box<dyn Any>>>, Key); //~ erased-store:warning

impl<Key> Scopes<Key> {
    fn set<T: Any>(&mut self, name: &str, value: T) {
        self.0.last_mut().unwrap().insert(name.into(), Box::new(value));
    }

    fn get<T: Any>(&self, name: &str) -> Option<&T> {
        self.0.iter().rev().find_map(|scope| scope.get(name)).and_then(|value| value.downcast_ref())
    }
}

fn good_stack_of_scopes() {
    let mut scopes = Scopes(vec![HashMap::new()], ());
    scopes.set("level", 1_u8);
    println!("{:?}", scopes.get::<u8>("level"));
}

#[derive(Default)]
struct Cells(RefCell<HashMap<String, Box<dyn Any>>>); //~ erased-store:warning

impl Cells {
    fn get<T: Any>(&self, name: &str) -> Option<Ref<'_, T>> {
        Ref::filter_map(self.0.borrow(), |cells| cells.get(name)?.downcast_ref()).ok()
    }
}

fn good_guard() {
    let cells = Cells::default();
    cells.0.borrow_mut().insert("depth".into(), Box::new(2_u8));
    println!("{:?}", cells.get::<u8>("depth"));
}

thread_local! {
    static STATES: RefCell<HashMap<String, Rc<dyn Any>>> = RefCell::default(); //~ erased-store:warning
}

fn state<T: 'static>(name: impl ToString, first: impl FnOnce() -> T) -> Rc<RefCell<T>> {
    STATES.with_borrow_mut(|states| {
        let state = states.entry(name.to_string()).or_insert_with(|| Rc::new(RefCell::new(first())));
        state.clone().downcast::<RefCell<T>>().unwrap()
    })
}

fn good_hook() {
    *state("count", || 1_u64).borrow_mut() += 1;
    println!("{:?} {}", state("count", || 0_u64), STATES.with_borrow(|states| states.values().count()));
}
