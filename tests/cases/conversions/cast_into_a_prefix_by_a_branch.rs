// The length reaches the prefix as the value of a branch.
pub struct Frame(Vec<u8>);

impl Frame {
    pub fn close(&mut self, start: usize, is_present: bool) -> i32 {
        let size = if is_present {
            (self.0.len() - start) as i32 //~ lossy-cast:warning
        } else {
            -1
        };
        self.0[start..start + 4].copy_from_slice(&size.to_be_bytes());
        let shown = if is_present {
            (self.0.len() - start) as i32 //~ quiet
        } else {
            -1
        };
        shown.signum()
    }
}
