//! A small program that fills one store and prints it, with each choice of spelling made at random.

use crate::layout::Layout;
use crate::shape::{LAYERED, PLAIN, Shape};
use fastrand::Rng;

/// The comment on the line of a mistake.
pub const PLANTED: &str = "// planted";

/// The first value of every store.
pub const PROBE: &str = "4242_u16";

/// A type, a value of it, and a type that it is easily taken for.
type Value = (&'static str, &'static str, &'static str);

const VALUES: [Value; 12] = [
    ("i32", "-7", "i64"),
    ("f64", "1.0 / 4.0", "f32"),
    ("usize", "\"four\".len()", "u64"),
    ("bool", "1 < 2", "u8"),
    ("&'static str", "\"text\"", "String"),
    ("String", "format!(\"{}\", 1)", "&str"),
    ("Vec<String>", "vec![\"a\".to_string()]", "Vec<&str>"),
    ("Option<u8>", "Some(1_u8)", "u8"),
    ("(char, [u8; 2])", "('c', [1_u8, 2])", "(char, [u8; 3])"),
    ("Duration", "Duration::from_secs(3)", "u64"),
    ("Pair<u8>", "Pair(1_u8, 2)", "Pair<i8>"),
    ("Arc<Pair<bool>>", "Arc::new(Pair(true, false))", "Pair<bool>"),
];

/// A key as text, as a constant and as a variant.
const KEYS: [(&str, &str, &str); 5] = [
    ("port", "PORT", "Port"),
    ("peer-list", "PEERS", "PeerList"),
    ("2nd try", "SECOND_TRY", "SecondTry"),
    ("userName", "USER_NAME", "UserName"),
    ("retry.limit", "LIMIT", "RetryLimit"),
];

/// Each gives a `&T` or a `T`, and panics on a mistake. An entry of the map stands between `«` and `»`. The last is for
/// a plain pointer only.
const READS: [&str; 6] = [
    "«$MAP.get($KEY).unwrap()».downcast_ref::<$T>().unwrap()",
    "«$MAP[$KEY]».downcast_ref::<$T>().expect(\"a value\")",
    "$MAP.get($KEY).and_then(|value| «value».downcast_ref::<$T>()).unwrap()",
    "$MAP.get($KEY).and_then(|value| «value».downcast_ref::<$T>().cloned()).unwrap()",
    "match $MAP.get($KEY) { Some(value) => «value».downcast_ref::<$T>(), None => None }.unwrap()",
    "$MAP.get($KEY).map(|value| value.as_ref()).unwrap().downcast_ref::<$T>().cloned().unwrap()",
];

/// Each gives an `Option<T>`.
const GETTERS: [&str; 4] = [
    "«$MAP.get($KEY)?».downcast_ref::<T>().cloned()",
    "$MAP.get($KEY).and_then(|value| «value».downcast_ref()).cloned()",
    "$MAP.get($KEY).map(|value| «value».downcast_ref::<T>().expect(\"that type\").clone())",
    "if let Some(value) = $MAP.get($KEY) { «value».downcast_ref::<T>().cloned() } else { None }",
];

#[derive(Clone, Copy, PartialEq)]
enum Holder {
    Local,
    Alias,
    Field,
    Newtype,
    Static,
    ThreadLocal,
}

#[derive(Clone, Copy, PartialEq)]
enum KeyForm {
    Literal,
    Constant,
    Associated,
    Newtype,
    Variant,
}

pub struct Program {
    pub name: String,
    pub layout: Layout,
    holder: Holder,
    container: &'static str,
    pointer: &'static str,
    bounds: &'static str,
    shape: &'static Shape,
    /// It goes over all values, which no typed map allows.
    has_loop: bool,
    key_form: KeyForm,
    key_type: &'static str,
    /// How many wrappers stand between a use and the map.
    depth: usize,
    getter: &'static str,
    /// A key's position in `KEYS`, its value, and its read.
    entries: Vec<(usize, Value, &'static str)>,
    /// The entry whose read is wrong, and whether the key is wrong rather than the type.
    mistake: (usize, bool),
}

fn pick<T: Copy>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())]
}

impl Program {
    pub fn random(number: u64, random: &mut Rng) -> Program {
        use Holder::*;
        let holder = pick(random, &[Local, Alias, Field, Newtype, Static, ThreadLocal]);
        let pointers =
            [("Box", " + Send"), ("Box", " + Send + Sync"), ("Arc", " + Send + Sync"), ("Box", ""), ("Rc", "")];
        let (pointer, bounds) = pick(random, if holder == Static { &pointers[..3] } else { &pointers });
        let forms = [KeyForm::Literal, KeyForm::Constant, KeyForm::Associated, KeyForm::Newtype, KeyForm::Variant];
        let key_form = pick(random, &forms);
        // A variant has no name to pass on to the map, so only a typed map can take its place.
        let (is_layered, has_loop) = pick(
            random,
            &[(false, false), (false, true), (true, false)][..if key_form == KeyForm::Variant { 1 } else { 3 }],
        );
        let reads = &READS[..READS.len() - usize::from(is_layered)];
        let mut keys: Vec<usize> = (0..KEYS.len()).collect();
        random.shuffle(&mut keys);
        keys.truncate(random.usize(2..=4));
        let mut entries: Vec<_> =
            keys.into_iter().map(|key| (key, pick(random, &VALUES), pick(random, reads))).collect();
        entries[0].1 = ("u16", PROBE, "u32");
        let shape = if is_layered { &LAYERED[random.usize(..LAYERED.len())] } else { &PLAIN };
        // The impls of a trait may decide the type of a bare number, so there it is not known.
        let is_bare = |(ty, ..): Value| matches!(ty, "i32" | "f64");
        for entry in entries.iter_mut().filter(|entry| shape.object != "Any" && is_bare(entry.1)) {
            entry.1 = ("i32", "-7_i32", "i64");
        }
        Program {
            name: format!("p{number}"),
            layout: pick(random, &[Layout::OneModule, Layout::InlineModules, Layout::Files]),
            holder,
            container: pick(random, &["HashMap", "BTreeMap"]),
            pointer,
            bounds,
            key_form,
            shape,
            has_loop,
            key_type: match key_form {
                KeyForm::Variant => "Slot",
                KeyForm::Newtype => "Name",
                _ => pick(random, &["String", "&'static str"]),
            },
            depth: random.usize(..3),
            getter: pick(random, &GETTERS),
            mistake: (random.usize(..entries.len()), random.bool()),
            entries,
        }
    }

    /// The rule that must find its mistake.
    pub fn rule(&self) -> &'static str {
        if self.mistake.1 { "unknown-key" } else { "key-type-mismatch" }
    }

    /// Whether it gets typed methods beside its map, and no typed map.
    pub fn keeps_map(&self) -> bool {
        self.has_loop || self.shape.ty != "$" || self.shape.object != "Any" || self.key_form == KeyForm::Newtype
    }

    /// The name and text of each module. The reads come last.
    pub fn parts(&self, with_mistake: bool) -> Vec<(&'static str, String)> {
        let parts = [
            ("names", self.names(with_mistake)),
            (
                "storage",
                self.shape.declaration.replace('$', &self.pointer_type()) + &self.declaration() + &self.wrappers(),
            ),
            ("writes", self.writes()),
            ("reads", self.reads(with_mistake)),
        ];
        parts.into_iter().filter(|(_, text)| !text.is_empty()).collect()
    }

    fn names(&self, with_mistake: bool) -> String {
        let lines = |line: fn((&str, &str, &str)) -> String| -> String {
            self.entries.iter().map(|(key, ..)| line(KEYS[*key])).collect()
        };
        let keys = match self.key_form {
            KeyForm::Literal => String::new(),
            KeyForm::Constant => lines(|(text, name, _)| format!("pub const {name}: &str = {text:?};\n")),
            KeyForm::Associated => {
                let constants = lines(|(text, name, _)| format!("    pub const {name}: &'static str = {text:?};\n"));
                format!("pub struct Names;\n\nimpl Names {{\n{constants}}}\n")
            }
            KeyForm::Newtype => {
                "#[derive(PartialEq, Eq, Hash, PartialOrd, Ord)]\npub struct Name(pub String);\n".to_owned()
            }
            KeyForm::Variant => {
                let variants =
                    lines(|(.., name)| format!("    {name},\n")) + if with_mistake { "    Absent,\n" } else { "" };
                format!("#[derive(PartialEq, Eq, Hash, PartialOrd, Ord)]\npub enum Slot {{\n{variants}}}\n")
            }
        };
        let has_pair = self.entries.iter().any(|(_, (ty, ..), _)| ty.contains("Pair"));
        keys + if has_pair { "#[derive(Debug, Clone)]\npub struct Pair<T>(pub T, pub T);\n" } else { "" }
    }

    fn pointer_type(&self) -> String {
        format!("{}<dyn {}{}>", self.pointer, self.shape.object, self.bounds)
    }

    fn map_type(&self) -> String {
        format!("{}<{}, {}>", self.container, self.key_type, self.shape.ty.replace('$', &self.pointer_type()))
    }

    fn declaration(&self) -> String {
        let (map, new) = (self.map_type(), format!("{}::new()", self.container));
        match self.holder {
            Holder::Local => String::new(),
            Holder::Alias => format!("pub type Store = {map};\n"),
            Holder::Field => format!("#[derive(Default)]\npub struct Store {{\n    pub values: {map},\n}}\n"),
            Holder::Newtype => format!("pub struct Store(pub {map});\n"),
            Holder::Static => {
                format!("pub static STORE: LazyLock<Mutex<{map}>> = LazyLock::new(|| Mutex::new({new}));\n")
            }
            Holder::ThreadLocal => format!("thread_local!(pub static STORE: RefCell<{map}> = RefCell::new({new}));\n"),
        }
    }

    fn is_global(&self) -> bool {
        matches!(self.holder, Holder::Static | Holder::ThreadLocal)
    }

    fn has_methods(&self) -> bool {
        matches!(self.holder, Holder::Field | Holder::Newtype)
    }

    /// The first parameter of a function that uses the store, with its comma.
    fn parameter(&self, borrow: &str) -> String {
        match self.holder {
            _ if self.is_global() => String::new(),
            Holder::Local => format!("store: {borrow}{}, ", self.map_type()),
            _ => format!("store: {borrow}Store, "),
        }
    }

    /// `code` with the map of `owner` in the place of `$MAP`.
    fn on_map(&self, owner: &str, code: &str) -> String {
        match self.holder {
            Holder::Local | Holder::Alias => code.replace("$MAP", owner),
            Holder::Field => code.replace("$MAP", &format!("{owner}.values")),
            Holder::Newtype => code.replace("$MAP", &format!("{owner}.0")),
            Holder::Static => code.replace("$MAP", "STORE.lock().unwrap()"),
            Holder::ThreadLocal => format!("STORE.with_borrow_mut(|map| {})", code.replace("$MAP", "map")),
        }
    }

    fn insertion(&self, owner: &str, key: &str, value: &str) -> String {
        let conversion = if self.key_type == "String" { ".to_string()" } else { "" };
        let value = self.shape.value.replace('$', &format!("{}::new({value})", self.pointer));
        self.on_map(owner, &format!("$MAP.insert({key}{conversion}, {value})"))
    }

    fn borrowed(&self, key: &str) -> String {
        if matches!(self.key_form, KeyForm::Variant | KeyForm::Newtype) { format!("&{key}") } else { key.to_owned() }
    }

    fn call(&self, owner: &str, function: &str, arguments: &str) -> String {
        match () {
            () if self.has_methods() => format!("{owner}.{function}({arguments})"),
            () if self.is_global() => format!("{function}({arguments})"),
            () => format!("{function}({owner}, {arguments})"),
        }
    }

    fn wrappers(&self) -> String {
        let (owner, shared, exclusive) = match self.has_methods() {
            true => ("self", "&self, ".to_owned(), "&mut self, ".to_owned()),
            false => ("store", self.parameter("&"), self.parameter("&mut ")),
        };
        let (key, bounds) = (if self.key_type == "String" { "&str" } else { self.key_type }, self.bounds);
        let lookup = self.on_map(owner, &self.shape.opened(self.getter).replace("$KEY", &self.borrowed("key")));
        let functions = [
            format!(
                "put<T: Any{bounds}>({exclusive}key: {key}, value: T) {{\n    {};",
                self.insertion(owner, "key", "value")
            ),
            format!("find<T: Any + Clone>({shared}key: {key}) -> Option<T> {{\n    {lookup}"),
            format!(
                "record({exclusive}key: {key}, value: impl Any{bounds}) {{\n    {};",
                self.call(owner, "put", "key, value")
            ),
            format!(
                "require<T: Any + Clone>({shared}key: {key}) -> T {{\n    {}.expect(\"a value\")",
                self.call(owner, "find", "key")
            ),
        ];
        let text: String =
            functions[..2 * self.depth].iter().map(|function| format!("\npub fn {function}\n}}\n")).collect();
        match self.has_methods() && self.depth > 0 {
            true => format!("\nimpl Store {{{}\n}}\n", text.trim_end().replace('\n', "\n    ")),
            false => text,
        }
    }

    fn key(&self, position: usize) -> String {
        let (text, constant, variant) = KEYS[position];
        match self.key_form {
            KeyForm::Literal | KeyForm::Newtype => self.spelled(text),
            KeyForm::Constant => constant.to_owned(),
            KeyForm::Associated => format!("Names::{constant}"),
            KeyForm::Variant => format!("Slot::{variant}"),
        }
    }

    fn spelled(&self, text: &str) -> String {
        if self.key_form == KeyForm::Newtype { format!("Name({text:?}.into())") } else { format!("{text:?}") }
    }

    fn writes(&self) -> String {
        let write = |(key, (_, value, _), _): &(usize, Value, &str)| match (self.depth, self.key(*key)) {
            (0, key) => self.insertion("store", &key, value),
            (depth, key) => self.call("store", ["put", "record"][depth - 1], &format!("{key}, {value}")),
        };
        let lines: String = self.entries.iter().map(|entry| format!("    {};\n", write(entry))).collect();
        format!("pub fn fill({}) {{\n{lines}}}\n", self.parameter("&mut ").trim_end_matches(", "))
    }

    fn reads(&self, with_mistake: bool) -> String {
        let mut lines = String::new();
        for (index, (position, (right, _, wrong), read)) in self.entries.iter().enumerate() {
            let is_planted = with_mistake && index == self.mistake.0;
            let (key, ty) = match (is_planted, self.mistake.1) {
                (true, true) if self.key_form == KeyForm::Variant => ("Slot::Absent".to_owned(), right),
                (true, true) => (self.spelled(&format!("{}s", KEYS[*position].0)), right),
                (true, false) => (self.key(*position), wrong),
                (false, _) => (self.key(*position), right),
            };
            let print = |value: &str| format!("println!(\"{{:?}}\", {value})");
            let statement = match self.depth {
                0 => self.on_map(
                    "store",
                    &print(&self.shape.opened(read).replace("$KEY", &self.borrowed(&key)).replace("$T", ty)),
                ),
                1 => print(&(self.call("store", &format!("find::<{ty}>"), &key) + ".unwrap()")),
                _ => format!("let value: {ty} = {}; {}", self.call("store", "require", &key), print("value")),
            };
            lines += &format!("    {statement};{}\n", if is_planted { PLANTED } else { "" });
        }
        if self.has_loop {
            lines += &format!("    {};\n", self.on_map("store", "println!(\"{}\", $MAP.values().count())"));
        }
        let start = match self.holder {
            Holder::Local => format!("let mut store: {} = {}::new();\n    ", self.map_type(), self.container),
            Holder::Alias => "let mut store = Store::new();\n    ".to_owned(),
            Holder::Field => "let mut store = Store::default();\n    ".to_owned(),
            Holder::Newtype => format!("let mut store = Store({}::new());\n    ", self.container),
            Holder::Static | Holder::ThreadLocal => String::new(),
        };
        let (exclusive, shared) = if self.is_global() { ("", "") } else { ("&mut store", "&store") };
        let parameter = self.parameter("&");
        format!(
            "fn show({}) {{\n{lines}}}\n\npub fn run() {{\n    {start}fill({exclusive});\n    show({shared});\n}}\n",
            parameter.trim_end_matches(", ")
        )
    }
}
