//@ fix: container-as-any
//@ mends: bad_result_of_a_function
//@ mends: bad_binding_in_a_macro
//@ mends: bad_field
//@ mends: bad_mutable
//@ mends: bad_other_trait
//@ mends: bad_pushed_twice
//@ mends: bad_box_in_an_arc
//@ mends: bad_type_id_through_a_reference
use std::any::{Any, TypeId};
use std::fmt::Write;
use std::rc::Rc;
use std::sync::Arc;

type Payload = Box<dyn Any + Send>;

struct Inbox {
    items: Vec<Payload>,
    last: Rc<dyn Any>,
}

trait Plugin: Any {}
impl Plugin for u32 {}
trait Service {}
impl Service for u32 {}

fn describe(value: &dyn Any) -> &'static str {
    if value.is::<u32>() { "number" } else { "other" }
}

fn bump(value: &mut dyn Any) -> bool {
    value.downcast_mut::<u32>().map(|number| *number += 1).is_some()
}

fn payload() -> Payload {
    Box::new(1_u32)
}

fn inbox() -> Inbox {
    Inbox { items: Vec::new(), last: Rc::new(1_u32) }
}

fn bad_result_of_a_function() {
    assert_eq!(describe(&payload()), "number"); //~ container-as-any:error
}

fn bad_binding_in_a_macro() {
    let mut out = String::new();
    match &std::panic::catch_unwind(|| std::panic::panic_any(1_u32)) {
        Ok(()) => {}
        Err(error) => write!(out, "{}", describe(error)).unwrap(), //~ container-as-any:error
    }
    assert_eq!(out, "number");
}

fn bad_field() {
    assert_eq!(describe(&inbox().last), "number"); //~ container-as-any:error
}

fn bad_mutable() {
    let mut value = payload();
    assert!(bump(&mut value)); //~ container-as-any:error
}

fn bad_other_trait() {
    let plugin: Box<dyn Plugin> = Box::new(1_u32);
    let erased = &plugin as &dyn Any; //~ container-as-any:error
    assert!(erased.is::<u32>());
}

fn bad_pushed_twice() {
    let mut inbox = inbox();
    inbox.items.push(Box::new(payload())); //~ container-as-any:error
    assert!(inbox.items[0].is::<u32>());
}

fn bad_box_in_an_arc() {
    let shared: Arc<dyn Any + Send> = Arc::new(payload()); //~ container-as-any:error
    assert!(shared.is::<u32>());
}

fn bad_type_id_through_a_reference() {
    let items = [payload()];
    assert!(items.iter().all(|item| item.type_id() == TypeId::of::<u32>())); //~ container-as-any:error
}

fn good_container_is_what_is_wanted() {
    let service: Arc<dyn Service> = Arc::new(1_u32);
    let erased: &dyn Any = &service; //~ quiet
    assert!(erased.downcast_ref::<Arc<dyn Service>>().is_some());
}

fn good_concrete_box() {
    assert_eq!(describe(&Box::new(1_u32)), "other"); //~ quiet
}

fn good_shows_the_trap() {
    let value = payload();
    assert_ne!(value.type_id(), TypeId::of::<u32>()); //~ quiet
}

fn good_contents() {
    assert_eq!(describe(&*payload()), describe(inbox().last.as_ref())); //~ quiet
}
