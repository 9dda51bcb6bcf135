// The arms build values, which the rule's page says is left alone.
struct Codec {
    level: u8,
    bytes: Vec<u8>,
}

impl Codec {
    fn plain(bytes: Vec<u8>) -> Self {
        Codec { level: 0, bytes }
    }
    fn packed(bytes: Vec<u8>, level: u8) -> Self {
        Codec { level, bytes }
    }
}

struct Options {
    format: String,
    level: u8,
    header: Vec<u8>,
}

fn open(options: &Options) -> Codec {
    match options.format.as_str() { //~ quiet
        "raw" => Codec::plain(options.header.clone()),
        "zip" => Codec::packed(Vec::new(), options.level),
        other => panic!("no codec for {other}"),
    }
}

fn good_open() {
    let codec = open(&Options { format: "raw".into(), level: 1, header: vec![] });
    assert_eq!(codec.level as usize, codec.bytes.len());
}

trait Filter {}
struct Blur(u8);
struct Stamp(Vec<u8>);
impl Filter for Blur {}
impl Filter for Stamp {}

fn literal(options: &Options) -> Option<Codec> {
    match options.format.as_str() { //~ quiet
        "raw" => Some(Codec { level: 0, bytes: options.header.clone() }),
        "zip" => Some(Codec { level: options.level, bytes: Vec::new() }),
        _ => unreachable!(),
    }
}

fn behind_a_trait(options: &Options) -> Box<dyn Filter> {
    match options.format.as_str() { //~ quiet
        "blur" => Box::new(Blur(options.level)),
        "stamp" => Box::new(Stamp(options.header.clone())),
        _ => unreachable!(),
    }
}

impl Blur {
    fn create(level: u8) -> Box<dyn Filter> {
        Box::new(Blur(level))
    }
}

fn stamp(header: Vec<u8>) -> Box<dyn Filter> {
    Box::new(Stamp(header))
}

fn by_factories(options: &Options) -> Box<dyn Filter> {
    match options.format.as_str() { //~ quiet
        "blur" => Blur::create(options.level),
        "stamp" => stamp(options.header.clone()),
        _ => unreachable!(),
    }
}

enum Cell {
    Number(u8),
    Text(String),
}

fn only_wrapped(options: &Options, column: &str) -> Cell {
    match column { //~ string-dispatch:warning
        "level" => Cell::Number(options.level),
        "format" => Cell::Text(options.format.clone()),
        _ => unreachable!(),
    }
}
