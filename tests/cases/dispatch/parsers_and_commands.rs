#[derive(Debug, PartialEq)]
pub enum Colour {
    Red,
    Blue,
    Grey(u8),
}

#[derive(Default)]
pub struct Options {
    verbose: bool,
    port: u16,
    host: String,
}

pub fn colour(name: &str, shade: u8) -> Colour {
    match name { //~ silent
        "red" => Colour::Red,
        "blue" => Colour::Blue,
        "grey" => Colour::Grey(shade),
        other => panic!("no colour {other}"),
    }
}

pub fn multiplier(unit: &str) -> u64 {
    if unit == "kb" { //~ silent
        1 << 10
    } else if unit == "mb" {
        1 << 20
    } else {
        panic!("bad unit")
    }
}

pub fn options(mut words: impl Iterator<Item = String>) -> Options {
    let mut options = Options::default();
    while let Some(word) = words.next() {
        match word.as_str() { //~ silent
            "--verbose" => options.verbose = true,
            "--host" => options.host = words.next().unwrap(),
            _ => panic!("bad flag"),
        }
    }
    options
}

impl Options {
    fn apply(&mut self, key: &str, value: &str) {
        match key { //~ silent
            "port" => self.port = value.parse().unwrap(),
            "host" => self.host = value.to_string(),
            _ => panic!("bad key"),
        }
    }

    pub fn read(&mut self, text: &str) {
        text.lines().filter_map(|line| line.split_once('=')).for_each(|(key, value)| self.apply(key, value));
    }

    pub fn show(&self, key: &str) -> Option<String> {
        match key { //~ silent
            "port" => Some(self.port.to_string()),
            "host" => Some(self.host.clone()),
            _ => None,
        }
    }
}

pub struct Machine {
    stack: Vec<i64>,
    steps: u32,
}

impl Machine {
    fn reset(&mut self) {
        self.steps = 0;
    }

    fn step(&mut self) {
        self.steps += 1;
    }

    pub fn command(&mut self, word: &str) {
        match word { //~ silent
            "reset" => self.reset(),
            "step" => self.step(),
            _ => panic!("bad command"),
        }
    }

    pub fn operate(&mut self, word: &str) {
        match word { //~ silent
            "one" => self.stack.push(1),
            "clear" => self.stack.clear(),
            _ => panic!("bad word"),
        }
    }
}

pub struct Tokens {
    text: String,
    number: i64,
}

pub enum Parsed {
    Text(String),
    Number(i64),
}

impl Tokens {
    fn text(&mut self) -> String {
        std::mem::take(&mut self.text)
    }

    fn number(&mut self) -> i64 {
        std::mem::take(&mut self.number)
    }

    pub fn parse(&mut self, tag: &str) -> Parsed {
        match tag { //~ silent
            "text" => Parsed::Text(self.text()),
            "number" => Parsed::Number(self.number()),
            _ => panic!("bad tag"),
        }
    }
}

fn main() {}

pub fn command(mode: &str, options: &Options) -> std::process::Command {
    let mut command = std::process::Command::new("client");
    match mode { //~ silent
        "probe" => command.arg("-H").arg(options.host.trim().to_lowercase()).arg("-n").arg(1.to_string()).env("LANG", "C").env("TZ", "UTC").current_dir("/").arg("-q"),
        "listen" => command.arg("-p").arg(options.port.max(1).to_string()).arg("-n").arg(9.to_string()).env("LANG", "C").env("TZ", "UTC").current_dir("/").arg("-q"),
        other => panic!("no mode {other}"),
    };
    command
}
