pub struct Blocks {
    open: Vec<u8>,
    closed: Vec<Vec<u8>>,
    starts: Vec<u32>,
}

impl Blocks {
    pub fn append(&mut self, bytes: &[u8]) {
        self.make_room(bytes.len());
        self.starts.push(self.open.len() as u32); //~ quiet
        self.open.extend(bytes);
    }

    pub fn append_anyway(&mut self, bytes: &[u8]) {
        self.starts.push(self.open.len() as u32); //~ lossy-cast:warning
        self.open.extend(bytes);
    }

    fn make_room(&mut self, more: usize) {
        if self.open.len() + more > 4096 {
            self.closed.push(std::mem::take(&mut self.open));
        }
    }
}

pub fn widths(text: &mut String, letter: char, rest: &str) -> [u8; 2] {
    let start = text.len();
    text.push(letter);
    let one = (text.len() - start) as u8; //~ quiet
    text.push_str(rest);
    [one, (text.len() - start) as u8] //~ lossy-cast:warning
}

pub struct Short(pub u8);

impl Short {
    fn new(bytes: &[u8]) -> Short {
        Short(bytes.len() as u8) //~ quiet
    }
}

pub fn short(bytes: &[u8]) -> Option<Short> {
    match bytes.len() {
        3 => Some(Short::new(bytes)),
        _ => None,
    }
}

fn main() {}
