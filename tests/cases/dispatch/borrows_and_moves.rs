//@ fix: string-dispatch
#[derive(Clone, Debug)]
struct Item {
    name: String,
    note: String,
    price: u32,
    stock: u32,
}

struct Shop {
    items: Vec<Item>,
    floor: u32,
}

impl Shop {
    // `self` cannot be lent whole while its items are.
    fn raise(&mut self, field: &str) {
        for item in &mut self.items {
            match field { //~ string-dispatch:warning
                "price" => item.price = self.floor,
                "stock" => item.stock = self.floor,
                _ => panic!(),
            }
        }
    }
}

fn take(item: Item, field: &str) -> String {
    match field { //~ string-dispatch:warning
        "name" => item.name,
        "note" => item.note,
        _ => panic!(),
    }
}

fn take_part(item: Item, field: &str) -> (String, u32) {
    let text = match field { //~ string-dispatch:warning
        "name" => item.name,
        "note" => item.note,
        _ => panic!(),
    };
    (text, item.price)
}

fn text<'a>(item: &'a Item, field: &str) -> &'a str {
    match field { //~ string-dispatch:warning
        "name" => &item.name,
        "note" => item.note.trim(),
        _ => panic!(),
    }
}

fn sum(items: &[Item], field: &str) -> u32 {
    let mut total = 0;
    for item in items {
        match field { //~ string-dispatch:warning
            "price" => total += item.price,
            "stock" => total += item.stock,
            _ => panic!(),
        }
    }
    total
}

fn reader(field: &'static str) -> Box<dyn Fn(&Item) -> u32> {
    Box::new(move |item: &Item| match field { //~ string-dispatch:warning
        "price" => item.price,
        "stock" => item.stock,
        _ => panic!(),
    })
}

fn first_stocked(items: &[Item], field: &str) -> u32 {
    for item in items {
        let amount = match field { //~ string-dispatch:warning
            "price" => item.price,
            "stock" => match item.stock {
                0 => continue,
                stock => stock,
            },
            _ => panic!(),
        };
        return amount;
    }
    0
}

fn main() {
    let item = Item { name: "pen".into(), note: " blue ".into(), price: 2, stock: 0 };
    let mut shop = Shop { items: vec![item.clone()], floor: 5 };
    shop.raise("price");
    println!("{} {}", first_stocked(&shop.items, "price"), first_stocked(&shop.items, "stock"));
    shop.raise("stock");
    println!("{} {}", take(item.clone(), "name"), take(item.clone(), "note"));
    println!("{:?} {:?}", take_part(item.clone(), "name"), take_part(item.clone(), "note"));
    println!("{} {}", text(&item, "name"), text(&item, "note"));
    println!("{} {}", sum(&shop.items, "price"), sum(&shop.items, "stock"));
    println!("{} {}", reader("price")(&item), reader("stock")(&item));
}
