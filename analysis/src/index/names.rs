//! Finds a file's items by parent and name. A map of lists would cost an allocation for every item.

use super::words::hash;

/// Item 0 is the file, which has no name, so 0 ends a chain.
#[derive(Default)]
pub(super) struct NameTable {
    firsts: Box<[u32]>,
    /// For each item, its hash and the next item in its chain.
    links: Box<[(u32, u32)]>,
}

fn hash_in(parent: u32, name: &str) -> u32 {
    hash(name).wrapping_add(parent.wrapping_mul(0x9E37_79B9))
}

impl NameTable {
    pub fn new<'a>(items: usize, parent_and_name: impl Fn(u32) -> (u32, &'a str)) -> NameTable {
        let (mut firsts, mut links) = (vec![0; (2 * items).next_power_of_two()], vec![(0, 0); items]);
        let mask = firsts.len() - 1;
        // unerase: allow(lossy-cast) the limit on a file's size bounds its items
        for item in (1..items as u32).rev() {
            let (parent, name) = parent_and_name(item);
            if !name.is_empty() {
                let hash = hash_in(parent, name);
                links[item as usize] = (hash, std::mem::replace(&mut firsts[hash as usize & mask], item));
            }
        }
        NameTable { firsts: firsts.into(), links: links.into() }
    }

    /// In order, the items whose parent and name have the same hash.
    pub fn candidates(&self, parent: u32, name: &str) -> impl Iterator<Item = u32> + use<'_> {
        let hash = hash_in(parent, name);
        let first = self.firsts[hash as usize & (self.firsts.len() - 1)];
        let chain = std::iter::successors(Some(first), |item| Some(self.links[*item as usize].1));
        chain.take_while(|item| *item != 0).filter(move |item| self.links[*item as usize].0 == hash)
    }
}
