//@ dep: anyhow = "1"
use anyhow::{anyhow, bail, ensure, Context as _, Error as Report, Result};
use std::{error::Error, fmt, io, sync::Arc};

#[derive(Debug)]
struct Busy;

impl fmt::Display for Busy {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("busy")
    }
}

impl Error for Busy {}

fn lock() -> Result<(), Busy> {
    Err(Busy)
}

fn formatted(name: &str) -> Result<()> {
    ensure!(!name.is_empty(), "no name");
    lock().map_err(|error| anyhow!("cannot lock {name}: {error}"))?;
    Ok(())
}

fn shared() -> Result<()> {
    lock().map_err(Arc::new)?;
    Ok(())
}

fn kept(early: bool) -> Result<()> {
    if early {
        bail!(Busy);
    }
    lock().with_context(|| format!("attempt {}", 1))
}

fn boxed() -> Result<(), Box<dyn Error>> {
    kept(true)?;
    Ok(())
}

fn bad_formatted_in_a_callee() {
    let is_busy = match formatted("a") {
        Err(error) => error.is::<Busy>(), //~ downcast-mismatch:error
        Ok(()) => false,
    };
    assert!(is_busy);
}

fn bad_shared_in_a_callee() {
    if let Err(error) = shared() {
        error.downcast::<Busy>().unwrap(); //~ downcast-mismatch:error
    }
}

fn bad_boxed_first() {
    let error: Report = Box::new(Busy).into();
    error.downcast_ref::<Busy>().unwrap(); //~ downcast-mismatch:error
}

fn bad_another_error() {
    let error = Report::from(Busy).context("locking");
    error.downcast_ref::<io::Error>().unwrap(); //~ downcast-mismatch:error
}

fn bad_literal_is_no_string() {
    anyhow!("busy").downcast_ref::<String>().unwrap(); //~ downcast-mismatch:error
}

fn bad_converted_to_a_box() {
    let error: Box<dyn Error> = Report::new(Busy).into();
    error.downcast_ref::<Busy>().unwrap(); //~ downcast-mismatch:error
}

fn bad_boxed_by_a_question_mark() {
    boxed().unwrap_err().downcast_ref::<Busy>().unwrap(); //~ downcast-mismatch:error
}

fn fetch(other: &dyn Fn() -> Result<()>) -> Result<()> {
    other()?;
    kept(true).map_err(|error| anyhow!("cannot fetch: {error:#}"))
}

fn is_busy(error: &Report) -> bool {
    error.is::<Busy>() //~ downcast-mismatch:warning
}

fn bad_report_formatted_among_unknown_errors() {
    let error = fetch(&|| Ok(())).unwrap_err();
    assert!(error.is::<Busy>()); //~ downcast-mismatch:warning
    assert!(error.is::<io::Error>()); //~ quiet
}

fn bad_text_given_to_a_classifier() {
    assert!(is_busy(&Report::msg(Busy.to_string())));
}

fn good_kept() {
    kept(true).unwrap_err().downcast_ref::<Busy>().unwrap(); //~ quiet
    assert!(kept(false).unwrap_err().downcast_ref::<String>().is_some()); //~ quiet
    anyhow!(Report::new(Busy)).downcast_ref::<Busy>().unwrap(); //~ quiet
    None::<u8>.context(Busy).unwrap_err().downcast_ref::<Busy>().unwrap(); //~ quiet
    shared().unwrap_err().downcast_ref::<Arc<Busy>>().unwrap(); //~ quiet
}

fn good_probes() {
    let error = shared().unwrap_err();
    assert!(!error.is::<Busy>()); //~ quiet
    assert!(error.downcast_ref::<Busy>().is_some() || error.is::<Arc<Busy>>()); //~ quiet
    if let Some(error) = kept(true).unwrap_err().downcast_ref::<io::Error>() { //~ quiet
        println!("{error}");
    }
}

fn good_box_of_a_message() {
    let error = Box::<dyn Error + Send + Sync>::from("busy");
    assert!(anyhow!(error).downcast_ref::<Box<dyn Error + Send + Sync>>().is_some()); //~ quiet
}

fn handed_back<E>(error: E) -> Result<(), E> {
    let failed: Result<(), E> = Err(error);
    failed
}

fn good_through_generic_code() {
    if let Err(error) = handed_back(Report::new(Busy)) {
        assert!(error.downcast_ref::<Busy>().is_some()); //~ quiet
    }
}

fn good_made_from_a_boxed_error() {
    let boxed: Box<dyn std::error::Error + Send + Sync> = Box::new(std::fmt::Error);
    anyhow::anyhow!(boxed).downcast_ref::<Box<dyn std::error::Error + Send + Sync>>().unwrap(); //~ quiet
}
