//! What lies between a map's value and the `dyn Any` in it.

/// `$` stands for the pointer: its type, or a value of it.
pub struct Shape {
    pub object: &'static str,
    pub declaration: &'static str,
    pub ty: &'static str,
    pub value: &'static str,
    /// What goes before and after an entry of the map, to reach what can be downcast.
    around: (&'static str, &'static str),
}

pub const PLAIN: Shape = Shape { object: "Any", declaration: "", ty: "$", value: "$", around: ("", "") };

pub const LAYERED: [Shape; 6] = [
    Shape {
        declaration: "pub struct Entry {\n    pub value: $,\n}\n",
        ty: "Entry",
        value: "Entry { value: $ }",
        around: ("", ".value"),
        ..PLAIN
    },
    Shape { declaration: "pub struct Held(pub $);\n", ty: "Held", value: "Held($)", around: ("", ".0"), ..PLAIN },
    Shape { ty: "(u8, $)", value: "(1, $)", around: ("", ".1"), ..PLAIN },
    Shape { ty: "Option<$>", value: "Some($)", around: ("", ".as_ref().unwrap()"), ..PLAIN },
    Shape {
        object: "Part",
        declaration: "pub trait Part {\n    fn as_any(&self) -> &dyn Any;\n}\n\n\
                      impl<T: Any> Part for T {\n    fn as_any(&self) -> &dyn Any {\n        self\n    }\n}\n",
        around: ("", ".as_ref().as_any()"),
        ..PLAIN
    },
    Shape {
        object: "Part",
        declaration: "pub trait Part: Any {}\n\nimpl<T: Any> Part for T {}\n",
        around: ("(", ".as_ref() as &dyn Any)"),
        ..PLAIN
    },
];

impl Shape {
    pub fn opened(&self, code: &str) -> String {
        code.replace('«', self.around.0).replace('»', self.around.1)
    }
}
