mod book;

use book::{Book, PAGES};

fn bad_misspelled_for_a_typed_getter() {
    Book::default().size("page"); //~ unknown-key:error
}

fn bad_misspelled_through_a_wrapper() {
    Book::default().get::<u32>("pagse"); //~ unknown-key:error
}

fn bad_wrong_type_through_a_wrapper() {
    let _: u64 = Book::default().get(PAGES); //~ key-type-mismatch:error
}

fn bad_wrong_type_through_a_variable() {
    let title = Book::field(&Book::default(), "title");
    title.downcast_ref::<&str>().unwrap(); //~ key-type-mismatch:error
}

fn bad_wrong_type_behind_an_option() {
    let book = Book::default();
    book.peek("pages").and_then(|pages| pages.downcast_ref::<i32>()).unwrap(); //~ key-type-mismatch:error
}

fn bad_missing_behind_an_option() {
    Book::default().peek("author").unwrap(); //~ unknown-key:error
}

fn bad_wrong_type_for_a_setter() {
    Book::default().set("pages", Box::new(12)); //~ key-type-mismatch:error
}

fn bad_wrong_name_for_a_setter() {
    Book::default().set("titel", Box::new(String::new())); //~ unknown-key:error
}

fn good_right_types() {
    let mut book = Book::default();
    book.set("pages", Box::new(12_u32)); //~ quiet
    assert_eq!(*book.field("pages").downcast::<u32>().unwrap(), 12); //~ quiet
    assert_eq!(book.get::<String>("title"), ""); //~ quiet
}

fn good_failure_is_expected() {
    let book = Book::default();
    assert!(book.peek("author").is_none()); //~ quiet
    assert!(!book.field("pages").is::<String>()); //~ quiet
    assert!(std::panic::catch_unwind(|| book.size("none")).is_err()); //~ quiet
}

fn good_types_are_tried_in_turn() {
    let value = Book::default().field("pages");
    if let Some(text) = value.downcast_ref::<String>() { //~ quiet
        println!("{text}");
    } else if let Some(number) = value.downcast_ref::<u32>() {
        println!("{number}");
    }
}

fn good_names_that_take_another_path() {
    let book = Book::default();
    book.with_special("none"); //~ quiet
    book.with_flag(false, ""); //~ quiet
    book.with_default("anything"); //~ quiet
    book.in_any_case("PAGES"); //~ quiet
    book.if_named(""); //~ quiet
}
//- src/book.rs
use std::any::Any;

pub const PAGES: &str = "pages";

#[derive(Default)]
pub struct Book {
    title: String,
    pages: u32,
}

impl Book {
    pub fn field(&self, name: &str) -> Box<dyn Any> {
        match name { //~ string-dispatch:warning
            "title" => Box::new(self.title.clone()),
            PAGES => Box::new(self.pages),
            _ => panic!("no field {name}"),
        }
    }

    pub fn get<T: 'static>(&self, name: &str) -> T {
        *self.field(name).downcast().unwrap() //~ unchecked-downcast:warning
    }

    pub fn peek(&self, name: &str) -> Option<&dyn Any> {
        match name { //~ string-dispatch:warning
            "title" => Some(&self.title),
            "pages" => Some(&self.pages),
            _ => None,
        }
    }

    pub fn set(&mut self, name: &str, value: Box<dyn Any>) {
        if name == "title" { //~ string-dispatch:warning
            self.title = *value.downcast().unwrap();
        } else if name == "pages" {
            self.pages = *value.downcast_ref::<u32>().expect("a number");
        } else {
            panic!("no field {name}");
        }
    }

    pub fn size(&self, name: &str) -> usize {
        match name { //~ string-dispatch:warning
            "title" => self.title.len(),
            "pages" => self.pages as usize,
            _ => unreachable!(),
        }
    }

    pub fn with_special(&self, name: &str) -> usize {
        if name.starts_with("no") {
            return 0;
        }
        match name { //~ string-dispatch:warning
            "title" => self.title.len(),
            "pages" => self.pages as usize,
            _ => unreachable!(),
        }
    }

    pub fn with_flag(&self, counts: bool, name: &str) -> usize {
        if !counts {
            return 0;
        }
        match name { //~ string-dispatch:warning
            "title" => self.title.len(),
            "pages" => self.pages as usize,
            _ => unreachable!(),
        }
    }

    pub fn with_default(&self, name: &str) -> Box<dyn Any> {
        match name { //~ string-dispatch:warning
            "title" => Box::new(self.title.clone()),
            "pages" => Box::new(self.pages),
            _ => Box::new(()),
        }
    }

    pub fn in_any_case(&self, name: &str) -> usize {
        match name.to_lowercase().as_str() { //~ string-dispatch:warning
            "title" => self.title.len(),
            "pages" => self.pages as usize,
            _ => unreachable!(),
        }
    }

    pub fn if_named(&self, name: &str) -> Option<usize> {
        (!name.is_empty()).then(|| self.size(name))
    }
}
