//@ dep: eyre = "0.6"
//@ fix: downcast-mismatch
use eyre::{eyre, Report, WrapErr};
use std::{io, sync::Arc};

fn missing() -> io::Error {
    io::ErrorKind::NotFound.into()
}

fn bad_made_from_an_arc() {
    let error = Report::new(Arc::new(missing()));
    assert!(error.downcast_ref::<io::Error>().is_some()); //~ downcast-mismatch:error
}

fn good_wrapping_keeps_both() {
    let error = Err::<(), _>(missing()).wrap_err("loading").unwrap_err();
    error.downcast_ref::<io::Error>().unwrap(); //~ quiet
    error.downcast_ref::<&str>().unwrap(); //~ quiet
    assert!(eyre!("busy").is::<String>() || eyre!("busy").is::<&str>()); //~ quiet
    assert!(eyre!("loading failed: {}", missing()).downcast_ref::<io::Error>().is_none()); //~ quiet
}
