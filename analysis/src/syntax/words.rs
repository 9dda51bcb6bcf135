//! A node as its tokens, which comments and layout do not change.

use super::{Node, tokens};

#[doc(hidden)]
impl<'t> Node<'t> {
    /// The text of each of its tokens.
    pub fn words(self) -> Vec<&'t str> {
        let text = self.file_text();
        tokens(text, self.span().range()).iter().map(|token| &text[token.range()]).collect()
    }

    /// Whether it holds the name: as a word, or in a string, as `#[serde(default = "name")]` does.
    pub fn holds_word(self, name: &str) -> bool {
        let is_separator = |letter: char| !letter.is_alphanumeric() && letter != '_';
        self.text().contains(name) && self.words().iter().flat_map(|it| it.split(is_separator)).any(|it| it == name)
    }
}
