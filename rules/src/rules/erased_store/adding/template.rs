//! A `format!` that makes the names of a family of keys, taken apart.

use crate::patterns::formatting::captured_locals;
use unerase_analysis::{Def, Literal, Local, Node, Program, Ty};

pub(super) struct Template<'p> {
    pieces: Vec<Piece>,
    /// In the order in which they first appear in the text.
    pub arguments: Vec<Argument<'p>>,
}

enum Piece {
    /// With its braces doubled.
    Text(String),
    /// The position of an argument, and what follows its name, as in `:02`.
    Hole(usize, String),
    /// The text that a constant or a literal puts in a hole, with its braces doubled; and that constant.
    Fixed(String, Option<Def>),
}

pub(super) struct Argument<'p> {
    /// `None` for a variable or constant that the text captures.
    pub node: Option<Node<'p>>,
    pub local: Option<Local<'p>>,
    /// Empty for an argument that has only its position.
    pub name: String,
    pub ty: &'p Ty,
}

impl<'p> Template<'p> {
    /// A text without a word of its own, such as `{}.{}`, makes no family: any two keys could share it.
    pub fn of(program: &'p Program, node: Node<'p>) -> Option<Template<'p>> {
        let mut inputs = node.arguments().filter(|_| node.is_std_macro(&["format"]));
        let literal = inputs.next()?;
        let text = literal.literal().and_then(Literal::into_string)?;
        let (named, positional): (Vec<Node<'p>>, Vec<Node<'p>>) = inputs.partition(|input| input.is_assignment());
        let (mut template, mut positional) =
            (Template { pieces: Vec::new(), arguments: Vec::new() }, positional.iter());
        let mut rest = &*text;
        while let Some(open) = rest.find('{') {
            let is_escaped = rest[open..].starts_with("{{");
            let (before, after) = rest.split_at(if is_escaped { open + 2 } else { open });
            template.pieces.push(Piece::Text(before.to_owned()));
            rest = after;
            if is_escaped {
                continue;
            }
            let (hole, after) = rest[1..].split_once('}')?;
            let (name, style) = hole.split_at(hole.find(':').unwrap_or(hole.len()));
            if name.starts_with(|first: char| first.is_ascii_digit()) || style.contains(['$', '*']) {
                return None;
            }
            let known = template.arguments.iter().position(|argument| !name.is_empty() && argument.name == name);
            rest = after;
            if let Some(position) = known {
                template.pieces.push(Piece::Hole(position, style.to_owned()));
                continue;
            }
            let given = named.iter().filter_map(|it| it.operands()).find(|(left, _)| left.text() == name);
            let node = if name.is_empty() { Some(*positional.next()?) } else { given.map(|(_, value)| value) };
            let local = captured(literal, name).filter(|_| node.is_none());
            if let Some(fixed) = fixed(program, literal, node, name).filter(|_| style.is_empty() && local.is_none()) {
                template.pieces.push(fixed);
                continue;
            }
            let ty = node.map(Node::ty).or(local.map(Local::ty)).unwrap_or(&Ty::Unknown);
            template.pieces.push(Piece::Hole(template.arguments.len(), style.to_owned()));
            template.arguments.push(Argument { node, local, name: name.to_owned(), ty });
        }
        template.pieces.push(Piece::Text(rest.to_owned()));
        (!template.arguments.is_empty() && template.words().contains(char::is_alphabetic)).then_some(template)
    }

    /// The text, with what `name` gives for each argument in its holes. A constant is captured if `is_seen`.
    pub fn with_holes<'n>(&self, name: impl Fn(usize) -> &'n str, is_seen: impl Fn(&Def) -> bool) -> String {
        let mut seen = 0;
        let piece = |piece: &Piece| match piece {
            Piece::Fixed(_, Some(constant)) if is_seen(constant) => format!("{{{}}}", constant.name()),
            Piece::Text(text) | Piece::Fixed(text, _) => text.clone(),
            Piece::Hole(position, style) if *position < seen && name(*position).is_empty() => {
                format!("{{{position}{style}}}")
            }
            Piece::Hole(position, style) => {
                seen = seen.max(position + 1);
                format!("{{{}{style}}}", name(*position))
            }
        };
        self.pieces.iter().map(piece).collect()
    }

    /// The text between the holes.
    pub fn words(&self) -> String {
        let words = self.pieces.iter().map(|piece| match piece {
            Piece::Text(text) | Piece::Fixed(text, _) => text.as_str(),
            Piece::Hole(..) => " ",
        });
        words.collect()
    }

    pub fn constants(&self) -> impl Iterator<Item = &Def> {
        self.pieces
            .iter()
            .filter_map(|piece| if let Piece::Fixed(_, constant) = piece { constant.as_ref() } else { None })
    }

    /// The trait of `std::fmt` that an argument needs, if that is `Display` or `Debug` alone.
    pub fn formatter_of(&self, argument: usize) -> Option<&'static str> {
        let mut traits = self.pieces.iter().filter_map(|piece| match piece {
            Piece::Hole(position, style) if *position == argument => Some(match style.chars().last() {
                Some('?') => Some("Debug"),
                last if last.is_some_and(char::is_alphabetic) => None,
                _ => Some("Display"),
            }),
            _ => None,
        });
        let first = traits.next()?;
        first.filter(|_| traits.all(|other| other == first))
    }
}

/// `node` is the argument, unless `literal` captures `name`.
fn fixed<'p>(program: &'p Program, literal: Node<'p>, node: Option<Node<'p>>, name: &str) -> Option<Piece> {
    let constant = node.map_or_else(|| program.owner(literal).resolve_value_name(name), |node| node.def().cloned());
    let value = node
        .filter(|node| node.local().is_none())
        .or_else(|| program.item_of(constant.as_ref()?)?.body()?.expression());
    let text = program.constant_text(value?)?.replace('{', "{{").replace('}', "}}");
    Some(Piece::Fixed(text, constant.filter(|_| node.is_none_or(|node| node.call().is_none()))))
}

fn captured<'p>(literal: Node<'p>, name: &str) -> Option<Local<'p>> {
    captured_locals(literal).into_iter().find(|local| local.name() == name)
}
