//@ fix: partial-panic-payload
//@ mends: bad_formatted
//@ mends: bad_literal
use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind as guard};

fn describe(payload: &(dyn Any + Send)) -> String {
    match payload.downcast_ref::<&'static str>() { //~ partial-panic-payload:warning
        Some(text) => (*text).to_owned(),
        None => "unknown".to_owned(),
    }
}

fn joined(job: fn()) -> String {
    match std::thread::spawn(job).join() {
        Ok(()) => String::new(),
        Err(error) => error.downcast_ref::<String>().cloned().unwrap_or_default(), //~ partial-panic-payload:warning
    }
}

fn as_string(payload: &(dyn Any + Send)) -> Option<String> {
    payload.downcast_ref::<String>().cloned() //~ quiet
}

fn split_over_two_functions(job: fn()) -> Option<String> {
    let payload = guard(job).err()?;
    payload.downcast_ref::<&str>().map(|text| text.to_string()).or_else(|| as_string(&*payload)) //~ quiet
}

fn not_a_payload(value: Box<dyn Any + Send>) -> Option<String> {
    value.downcast_ref::<String>().cloned() //~ quiet
}

fn bad_formatted() {
    let count = std::env::args().len();
    let payload = guard(AssertUnwindSafe(|| panic!("{count} given"))).unwrap_err();
    assert!(describe(&*payload).ends_with("given"));
}

fn bad_literal() {
    assert_eq!(joined(|| panic!("plain")), "plain");
}

fn good_both() {
    println!("{:?} {:?}", split_over_two_functions(|| panic!("plain")), not_a_payload(Box::new(1)));
}

pub fn from_a_hook<'a>(info: &'a std::panic::PanicHookInfo<'_>) -> &'a str {
    info.payload().downcast_ref::<&str>().copied().unwrap_or("unknown") //~ partial-panic-payload:warning
}
