// `get_u32` is the project's own register getter, and the store is meant to keep the low byte.
#[derive(Clone, Copy)]
pub struct Register(u64);

impl Register {
    pub fn get_u32(&self) -> u32 {
        u32::from_le(self.0 as u32)
    }
}

pub struct Machine {
    registers: Vec<Register>,
}

pub struct Name(usize);

macro_rules! indexed_by {
    ($name:ty) => {
        impl std::ops::Index<$name> for Machine {
            type Output = Register;
            fn index(&self, name: $name) -> &Register {
                &self.registers[name.0]
            }
        }
    };
}
indexed_by!(Name);

fn store_byte(machine: &Machine, name: Name) -> u8 {
    machine[name].get_u32() as u8 //~ quiet
}

fn good_store() {
    assert_eq!(store_byte(&Machine { registers: vec![Register(0x1ff)] }, Name(0)), 0xff);
}

pub struct Reader<'a>(&'a [u8]);

impl Reader<'_> {
    fn word(&self) -> u32 {
        u32::from_be_bytes([self.0[0], self.0[1], self.0[2], self.0[3]])
    }
    fn left(&self) -> usize {
        self.0.len()
    }
}

pub struct Gauge(u64, usize);

impl Gauge {
    fn parse(&self) -> u64 {
        self.0
    }
    fn len(&self) -> usize {
        self.1
    }
}

pub fn by_body(reader: &Reader, gauge: &Gauge) -> [u8; 5] {
    [
        reader.word() as u8, //~ lossy-cast:warning
        reader.left() as u8, //~ lossy-cast:warning
        gauge.parse() as u8, //~ quiet
        gauge.len() as u8, //~ quiet
        Some(gauge).map(Gauge::parse).unwrap_or(0) as u8, //~ quiet
    ]
}

pub struct Buffer(&'static [u8], usize);

impl Buffer {
    fn filled(&self) -> usize {
        self.1
    }
}

impl std::ops::Deref for Buffer {
    type Target = [u8];
    fn deref(&self) -> &[u8] {
        &self.0[..self.1]
    }
}

pub fn own_collection(buffer: &Buffer) -> [u8; 4] {
    (buffer.filled() as u32).to_le_bytes() //~ lossy-cast:warning
}

fn prefix(out: &mut Vec<u8>, count: u32) {
    out.extend(count.to_be_bytes());
}

fn write_count(count: u32) {
    assert!(count > 0);
}

pub fn encode(out: &mut Vec<u8>, machine: &Machine) {
    prefix(out, machine.registers.len() as u32); //~ lossy-cast:warning
    write_count(machine.registers.len() as u32); //~ quiet
}

#[allow(non_snake_case)]
pub fn capital(text: &str) -> u8 {
    let mut Total = 1;
    Total += text.len();
    Total as u8 //~ lossy-cast:warning
}
