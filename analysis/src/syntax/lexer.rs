//! Splits text into tokens. Every byte of every file passes through here, so it works on bytes, keeps no trivia and
//! does not validate literals.

use super::preamble_length;
use crate::Edition;
use ra_ap_parser::SyntaxKind::{self, *};
use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Outlining a file takes ten times its size. Larger ones take turns, and lose the rest of each long row of literals.
const HUGE_BYTES: usize = 8 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: SyntaxKind,
    pub start: u32,
    pub end: u32,
    /// For an opening bracket, the position of the token that closes it. Otherwise 0.
    pub closer: u32,
}

impl Token {
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

pub(crate) struct Lexed {
    pub tokens: Vec<Token>,
    /// Where a string or comment starts that never ends.
    pub unterminated: Option<u32>,
    pub balanced: bool,
    /// Held by a huge file.
    turn: Option<MutexGuard<'static, ()>>,
}

/// The tokens in a range of `text`. Each punctuation character is a token of its own.
pub fn tokens(text: &str, range: Range<usize>) -> Vec<Token> {
    tokens_in_edition(text, range, Edition::default())
}

pub(super) fn tokens_in_edition(text: &str, range: Range<usize>, edition: Edition) -> Vec<Token> {
    Lexer::new(text, range, edition).run(|_| {}).tokens
}

/// The comments in a range of `text`, which must start between tokens.
pub fn comments(text: &str, range: Range<usize>) -> Vec<Range<usize>> {
    let mut found = Vec::new();
    Lexer::new(text, range, Edition::default()).run(|comment| found.push(comment));
    found
}

pub fn is_keyword(word: &str) -> bool {
    SyntaxKind::from_keyword(word, Edition::E2024.into()).is_some()
}

/// The tokens that a file's outline is made from.
pub(crate) fn lex(text: &str, range: Range<usize>, edition: Edition) -> Lexed {
    static TURN: Mutex<()> = Mutex::new(());
    let turn = (range.len() > HUGE_BYTES).then(|| TURN.lock().unwrap_or_else(PoisonError::into_inner));
    let mut lexer = Lexer::new(text, range, edition);
    lexer.lexed.turn = turn;
    lexer.run(|_| {})
}

/// Makes room as if the input went on as it began. Doubling would take up to three times the room that is needed.
#[cold]
pub(super) fn reserve_for_whole<T>(made: &mut Vec<T>, done: usize, whole: usize) {
    let expected = made.len().checked_mul(whole).and_then(|scaled| scaled.checked_div(done)).unwrap_or(0);
    if expected > made.capacity() {
        // It is only a guess, so there is no harm if it is refused.
        _ = made.try_reserve_exact(expected + expected / 16 - made.len());
    }
}

impl From<Edition> for ra_ap_parser::Edition {
    fn from(edition: Edition) -> Self {
        match edition {
            Edition::E2015 => Self::Edition2015,
            Edition::E2018 => Self::Edition2018,
            Edition::E2021 => Self::Edition2021,
            Edition::E2024 => Self::Edition2024,
        }
    }
}

const IS_WORD_BYTE: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0;
    while byte < 128 {
        table[byte] = (byte as u8).is_ascii_alphanumeric() || byte == b'_' as usize;
        byte += 1;
    }
    table
};

struct Lexer<'t> {
    text: &'t str,
    bytes: &'t [u8],
    at: usize,
    edition: ra_ap_parser::Edition,
    lexed: Lexed,
    open: Vec<usize>,
}

impl<'t> Lexer<'t> {
    fn new(text: &'t str, range: Range<usize>, edition: Edition) -> Lexer<'t> {
        let text = &text[..range.end];
        let tokens = Vec::with_capacity(range.len().min(HUGE_BYTES) / 5);
        let lexed = Lexed { tokens, unterminated: None, balanced: true, turn: None };
        let at = if range.start == 0 { preamble_length(text) } else { range.start };
        Lexer { text, bytes: text.as_bytes(), at, edition: edition.into(), lexed, open: Vec::new() }
    }

    fn run(mut self, mut on_comment: impl FnMut(Range<usize>)) -> Lexed {
        loop {
            self.skip_while(|byte| byte == b' ' || (b'\t'..=b'\r').contains(&byte));
            let start = self.at;
            let Some(&first) = self.bytes.get(start) else { break };
            match self.token(first) {
                COMMENT => on_comment(start..self.at),
                WHITESPACE => {}
                kind => {
                    if self.lexed.tokens.len() == self.lexed.tokens.capacity() && self.lexed.turn.is_some() {
                        reserve_for_whole(&mut self.lexed.tokens, start, self.bytes.len());
                    }
                    self.lexed.tokens.push(Token { kind, start: start as u32, end: self.at as u32, closer: 0 });
                }
            }
        }
        self.lexed.balanced &= self.open.is_empty();
        self.lexed
    }

    #[inline(always)]
    fn token(&mut self, first: u8) -> SyntaxKind {
        let kind = match first {
            b'a'..=b'z' | b'A'..=b'Z' | b'_' => return self.word(),
            b'0'..=b'9' => return self.number(),
            b'"' => return self.string(STRING),
            b'\'' => return self.character_or_lifetime(),
            b'/' if self.peek(1) == b'/' => return self.line_comment(),
            b'/' if self.peek(1) == b'*' => return self.block_comment(),
            b',' if self.lexed.turn.is_some() => self.comma_in_huge_file(),
            128.. => return self.non_ascii(),
            b'(' => self.open(L_PAREN),
            b'[' => self.open(L_BRACK),
            b'{' => self.open(L_CURLY),
            b')' => self.close(L_PAREN, R_PAREN),
            b']' => self.close(L_BRACK, R_BRACK),
            b'}' => self.close(L_CURLY, R_CURLY),
            _ => punctuation(first),
        };
        self.at += 1;
        kind
    }

    fn peek(&self, ahead: usize) -> u8 {
        self.bytes.get(self.at + ahead).copied().unwrap_or(0)
    }

    #[inline(always)]
    fn skip_while(&mut self, wanted: impl Fn(u8) -> bool) {
        let rest = &self.bytes[self.at..];
        self.at += rest.iter().position(|&byte| !wanted(byte)).unwrap_or(rest.len());
    }

    /// Takes back the last literal of a long table, and skips its comma.
    fn comma_in_huge_file(&mut self) -> SyntaxKind {
        let tokens = &mut self.lexed.tokens;
        let is_table = |open: &usize| tokens[*open].kind == L_BRACK && tokens.len() > open + 64;
        let is_datum = matches!(tokens[..], [.., before, last] if before.kind == COMMA && last.kind.is_literal());
        if !is_datum || !self.open.last().is_some_and(is_table) {
            return COMMA;
        }
        tokens.pop();
        WHITESPACE
    }

    fn open(&mut self, kind: SyntaxKind) -> SyntaxKind {
        self.open.push(self.lexed.tokens.len());
        kind
    }

    fn close(&mut self, opener: SyntaxKind, kind: SyntaxKind) -> SyntaxKind {
        let closer = self.lexed.tokens.len() as u32;
        match self.open.pop().map(|index| &mut self.lexed.tokens[index]) {
            Some(token) if token.kind == opener => token.closer = closer,
            _ => self.lexed.balanced = false,
        }
        kind
    }

    #[inline(always)]
    fn skip_word(&mut self) {
        loop {
            self.skip_while(|byte| IS_WORD_BYTE[usize::from(byte)]);
            if self.peek(0) < 128 {
                return;
            }
            match self.text[self.at..].chars().next() {
                Some(letter) if unicode_ident::is_xid_continue(letter) => self.at += letter.len_utf8(),
                _ => return,
            }
        }
    }

    #[inline(always)]
    fn word(&mut self) -> SyntaxKind {
        let start = self.at;
        self.skip_word();
        let word = &self.bytes[start..self.at];
        if matches!(self.peek(0), b'"' | b'\'' | b'#')
            && let Some(kind) = self.prefixed(word)
        {
            return kind;
        }
        match word {
            b"_" => UNDERSCORE,
            [b'a'..=b'y' | b'S', _, ..] if word.len() <= 8 => {
                SyntaxKind::from_keyword(&self.text[start..self.at], self.edition).unwrap_or(IDENT)
            }
            _ => IDENT,
        }
    }

    fn prefixed(&mut self, prefix: &[u8]) -> Option<SyntaxKind> {
        Some(match (prefix, self.peek(0)) {
            (b"b", b'"') => self.string(BYTE_STRING),
            (b"c", b'"') if self.edition.at_least_2021() => self.string(C_STRING),
            (b"b", b'\'') => {
                self.character_or_lifetime();
                BYTE
            }
            (b"r", b'#') if !matches!(self.peek(1), b'#' | b'"') => {
                self.at += 1;
                self.skip_word();
                IDENT
            }
            (b"r", b'"' | b'#') => self.raw_string(STRING),
            (b"br", b'"' | b'#') => self.raw_string(BYTE_STRING),
            (b"cr", b'"' | b'#') if self.edition.at_least_2021() => self.raw_string(C_STRING),
            _ => return None,
        })
    }

    fn non_ascii(&mut self) -> SyntaxKind {
        let letter = self.text[self.at..].chars().next().unwrap_or_default();
        self.at += letter.len_utf8();
        if unicode_ident::is_xid_start(letter) {
            self.skip_word();
            return IDENT;
        }
        if ra_ap_parser::is_rust_whitespace(letter) { WHITESPACE } else { ERROR }
    }

    fn number(&mut self) -> SyntaxKind {
        let digits = |byte: u8| byte.is_ascii_digit() || byte == b'_';
        // The `0.1` of `pair.0.1` is two field names.
        let is_field = matches!(self.lexed.tokens[..], [.., before, last] if last.kind == DOT && before.kind != DOT);
        let radix = if self.peek(0) == b'0' { self.peek(1) } else { 0 };
        self.at += if matches!(radix, b'x' | b'o' | b'b') { 2 } else { 0 };
        self.skip_while(|byte| digits(byte) || radix == b'x' && byte.is_ascii_hexdigit());
        let mut kind = INT_NUMBER;
        if !is_field && self.peek(0) == b'.' && self.peek(1) != b'.' && !self.is_word_start(1) {
            kind = FLOAT_NUMBER;
            self.at += 1;
            self.skip_while(digits);
        }
        if matches!(self.peek(0), b'e' | b'E') {
            kind = FLOAT_NUMBER;
            self.at += 1 + usize::from(matches!(self.peek(1), b'+' | b'-'));
        }
        self.skip_word();
        kind
    }

    fn string(&mut self, kind: SyntaxKind) -> SyntaxKind {
        let start = self.at;
        self.at += 1;
        while let Some(found) = self.bytes.get(self.at..).and_then(|rest| memchr::memchr2(b'"', b'\\', rest)) {
            self.at += found + 1;
            if self.bytes[self.at - 1] == b'"' {
                return self.suffixed(kind);
            }
            self.at += 1;
        }
        self.unterminated(start, kind)
    }

    fn raw_string(&mut self, kind: SyntaxKind) -> SyntaxKind {
        let start = self.at;
        self.skip_while(|byte| byte == b'#');
        if self.peek(0) != b'"' {
            return ERROR;
        }
        let ending = [b"\"", &self.bytes[start..self.at]].concat();
        match memchr::memmem::find(&self.bytes[self.at + 1..], &ending) {
            Some(found) => self.at += 1 + found + ending.len(),
            None => return self.unterminated(start, kind),
        }
        self.suffixed(kind)
    }

    /// Any literal may have a suffix in a macro's arguments.
    fn suffixed(&mut self, kind: SyntaxKind) -> SyntaxKind {
        if self.is_word_start(0) {
            self.skip_word();
        }
        kind
    }

    fn is_word_start(&self, ahead: usize) -> bool {
        let next = self.text.get(self.at + ahead..).and_then(|rest| rest.chars().next());
        next.is_some_and(|letter| letter == '_' || unicode_ident::is_xid_start(letter))
    }

    fn character_or_lifetime(&mut self) -> SyntaxKind {
        self.at += 1;
        if self.peek(0) == b'\\' {
            self.at += 1 + usize::from(self.peek(1) == b'\'');
            self.skip_while(|byte| byte != b'\'' && byte != b'\n');
            self.at += usize::from(self.peek(0) == b'\'');
            return self.suffixed(CHAR);
        }
        let width = self.text[self.at..].chars().next().map_or(0, char::len_utf8);
        if self.peek(width) == b'\'' {
            self.at += width + 1;
            return self.suffixed(CHAR);
        }
        self.at += if (self.peek(0), self.peek(1)) == (b'r', b'#') { 2 } else { 0 };
        self.skip_word();
        LIFETIME_IDENT
    }

    fn line_comment(&mut self) -> SyntaxKind {
        let rest = &self.bytes[self.at..];
        let length = memchr::memchr(b'\n', rest).unwrap_or(rest.len());
        self.at += length - usize::from(rest[length - 1] == b'\r');
        COMMENT
    }

    fn block_comment(&mut self) -> SyntaxKind {
        let start = self.at;
        let mut depth = 0_usize;
        while self.at < self.bytes.len() {
            match (self.peek(0), self.peek(1)) {
                (b'/', b'*') => (depth, self.at) = (depth + 1, self.at + 2),
                (b'*', b'/') => (depth, self.at) = (depth - 1, self.at + 2),
                _ => self.at += 1,
            }
            if depth == 0 {
                return COMMENT;
            }
        }
        self.unterminated(start, COMMENT)
    }

    fn unterminated(&mut self, start: usize, kind: SyntaxKind) -> SyntaxKind {
        self.lexed.unterminated = Some(start as u32);
        self.at = self.bytes.len();
        kind
    }
}

fn punctuation(byte: u8) -> SyntaxKind {
    match byte {
        b';' => SEMICOLON,
        b',' => COMMA,
        b'.' => DOT,
        b':' => COLON,
        b'=' => EQ,
        b'<' => L_ANGLE,
        b'>' => R_ANGLE,
        b'&' => AMP,
        b'|' => PIPE,
        b'!' => BANG,
        b'?' => QUESTION,
        b'#' => POUND,
        b'+' => PLUS,
        b'-' => MINUS,
        b'*' => STAR,
        b'/' => SLASH,
        b'%' => PERCENT,
        b'^' => CARET,
        b'@' => AT,
        b'$' => DOLLAR,
        b'~' => TILDE,
        _ => ERROR,
    }
}
