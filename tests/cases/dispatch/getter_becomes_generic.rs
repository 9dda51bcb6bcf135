//@ fix: string-dispatch
//@ gone: downcast
//@ gone: Any
//@ rejects: let pages: u32 => let pages: u64
use std::any::Any;

struct Book {
    title: String,
    pages: u32,
    reads: u32,
}

impl Book {
    fn field(&self, name: &str) -> Box<dyn Any> {
        match name { //~ string-dispatch:warning
            "title" => Box::new(self.title.clone()),
            "pages" => Box::new(self.pages) as Box<dyn Any>,
            other => panic!("no field {other}"),
        }
    }

    fn peek(&self, name: &str) -> Option<&dyn Any> {
        match name { //~ string-dispatch:warning
            "title" => Some(&self.title),
            "pages" => Some(&self.pages),
            _ => None,
        }
    }

    fn edit(&mut self, name: &str) -> &mut dyn Any {
        if name == "title" { //~ string-dispatch:warning
            return &mut self.title;
        }
        if name == "pages" {
            return &mut self.pages;
        }
        panic!("no field {name}");
    }

    fn counted(&mut self, name: &str) -> Result<Box<dyn Any>, String> {
        let value: Box<dyn Any> = match name { //~ string-dispatch:warning
            "title" => Box::new(self.title.len()),
            "pages" => Box::new(self.pages * 2),
            _ => return Err(format!("no field {name}")),
        };
        self.reads += 1;
        Ok(value)
    }
}

fn main() -> Result<(), String> {
    let mut book = Book { title: "Tides".to_string(), pages: 90, reads: 0 };
    let pages: u32 = *book.field("pages").downcast().unwrap();
    let title = book.field("title").downcast::<String>().unwrap();
    let copy = book.field("title").downcast_ref::<String>().unwrap().clone();
    let held = book.field("pages");
    println!("{pages} {title} {copy} {}", held.downcast_ref::<u32>().unwrap() + 1);
    if let Some(pages) = book.field("pages").downcast_ref::<u32>() {
        println!("{}", pages.pow(2));
    }
    assert_eq!(book.field("pages").downcast_ref::<u32>().copied(), Some(90));

    *book.edit("pages").downcast_mut::<u32>().unwrap() += 1;
    book.edit("title").downcast_mut::<String>().unwrap().push('!');
    let title = book.peek("title").unwrap().downcast_ref::<String>().expect("text");
    let pages = book.peek("pages").and_then(|value| value.downcast_ref::<u32>()).copied().ok_or("no pages")?;
    println!("{title} {pages}");

    let length = *book.counted("title")?.downcast::<usize>().unwrap();
    println!("{length} {}", book.counted("pages").unwrap().downcast::<u32>().unwrap());
    println!("{}", book.reads);
    Ok(())
}
