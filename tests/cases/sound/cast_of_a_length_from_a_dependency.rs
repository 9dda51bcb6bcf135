//@ dep: progress = "1"
//@ not-built: the dependency stands for any whose types are unknown
pub fn widths(bar: &progress::Bar, name: &str, output: &mut progress::Output) -> [u16; 3] {
    let counter = format!("{}{}/{}", if bar.is_busy() { "busy " } else { "" }, bar.done(), bar.total());
    let titled = format!("{name}: {}", bar.done());
    let mut room = [0; 32];
    let encoded = bar.spinner().encode_utf8(&mut room);
    output.append_le(name.split(' ').count() as u32); //~ lossy-cast:warning
    [
        counter.len() as u16, //~ quiet
        encoded.len() as u16, //~ quiet
        titled.len() as u16, //~ lossy-cast:warning
    ]
}
