//@ dep: anyhow = "1"
//@ dep: eyre = "0.6"
// Each library keeps the other's report whole, as a message.
#[derive(Debug)]
struct Busy;

impl std::fmt::Display for Busy {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("busy")
    }
}

impl std::error::Error for Busy {}

fn good_in_eyre() {
    let report = eyre::eyre!(anyhow::Error::new(Busy));
    report.downcast_ref::<anyhow::Error>().unwrap(); //~ quiet
}

fn good_in_anyhow() {
    let error = anyhow::anyhow!(eyre::Report::new(Busy));
    error.downcast_ref::<eyre::Report>().unwrap(); //~ quiet
}

fn good_by_msg() {
    let failed: anyhow::Result<()> = Err(anyhow::Error::new(Busy));
    let report = failed.map_err(eyre::Report::msg).unwrap_err();
    report.downcast_ref::<anyhow::Error>().unwrap(); //~ quiet
}

fn bad_inner_type() {
    let report = eyre::eyre!(anyhow::Error::new(Busy));
    report.downcast_ref::<Busy>().unwrap(); //~ downcast-mismatch:error
}
