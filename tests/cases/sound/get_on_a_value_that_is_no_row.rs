//@ dep: sqlx = "0.8"
//@ dep: quartz_nbt = "0.2"
//@ dep: pools = "1"
//@ not-built: its dependencies are not among the built libraries
// On a value of unknown type, a `get` is taken for that of a row only if it has the same type arguments and result.
pub fn height(bytes: &[u8]) -> Option<i32> {
    let (root, _) = quartz_nbt::io::read_nbt(&mut &bytes[..], quartz_nbt::io::Flavor::Uncompressed).ok()?;
    Some(root.get::<_, i32>("height").unwrap_or(0)) //~ quiet
}

fn main() {
    height(&[]);
}

pub fn unknown_row(pool: &pools::Pool) -> Option<i32> {
    let row = pool.first();
    let _ = row.get::<i32, _>("width"); //~ unchecked-lookup:warning
    let _ = row.get::<Option<i32>, _>("depth").unwrap_or(0); //~ unchecked-lookup:warning
    let _ = row.get::<_, i32>("width"); //~ quiet
    let _ = row.get::<i32, _>("width").unwrap_or(0); //~ quiet
    let _ = row.get::<i32, _>("width")?; //~ quiet
    let kept = row.get::<i32, _>("width"); //~ quiet
    let Ok(_) = kept else { return None };
    row.get::<i32, _>("width") //~ quiet
}
