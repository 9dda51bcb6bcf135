//@ dep: reader = "1"
//@ not-built: the dependency does not exist
#[repr(u8)]
pub enum Kind {
    File,
    Folder,
    #[cfg(unix)]
    Socket,
}

pub fn on_every_target(raw: u8) -> Kind {
    assert!(raw <= 1);
    unsafe { std::mem::transmute(raw) } //~ quiet
}

pub fn on_some_targets(raw: u8) -> Kind {
    assert!(raw <= 2);
    unsafe { std::mem::transmute(raw) } //~ unchecked-transmute:warning
}

pub fn from_a_stream(input: &mut reader::Input) -> std::io::Result<bool> {
    Ok(unsafe { std::mem::transmute(input.read_u8()?) }) //~ unchecked-transmute:warning
}
