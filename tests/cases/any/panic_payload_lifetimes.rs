//@ fix: partial-panic-payload
//@ left: 2
//@ has: map(String::as_str)) { text } else { "lent" }
//@ has: map(String::as_str))?.to_string()
//@ has: map(String::as_str)).unwrap_or("printed")
use std::any::Any;
use std::panic::catch_unwind;

fn fail() {
    panic!("failed")
}

fn lent(payload: &(dyn Any + Send)) -> &str {
    if let Some(text) = payload.downcast_ref::<&str>() { text } else { "lent" } //~ partial-panic-payload:warning
}

fn tried() -> Option<String> {
    let payload = catch_unwind(fail).err()?;
    Some(payload.downcast_ref::<&str>()?.to_string()) //~ partial-panic-payload:warning
}

fn printed() {
    let payload = catch_unwind(fail).unwrap_err();
    let text = payload.downcast_ref::<&str>().map(|text| *text).unwrap_or("printed"); //~ partial-panic-payload:warning
    println!("{text}");
}

// Only a literal outlives its payload.
fn returned() -> &'static str {
    let payload = catch_unwind(fail).unwrap_err();
    payload.downcast_ref::<&str>().copied().unwrap_or("returned") //~ partial-panic-payload:warning
}

fn kept() {
    let text = match catch_unwind(fail) {
        Err(payload) => *payload.downcast_ref::<&str>().unwrap(), //~ partial-panic-payload:warning
        Ok(()) => "kept",
    };
    println!("{text}");
}

fn main() {
    println!("{} {:?} {}", lent(&*catch_unwind(fail).unwrap_err()), tried(), returned());
    printed();
    kept();
}
