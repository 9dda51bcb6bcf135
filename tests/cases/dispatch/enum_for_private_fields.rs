//@ fix: string-dispatch
//@ has: AccountField::Balance
mod bank {
    pub struct Account {
        balance: i64,
        limit: i64,
    }

    impl Account {
        pub fn open() -> Account {
            Account { balance: 5, limit: 100 }
        }

        pub fn read(&self, name: &str) -> i64 {
            match name { //~ string-dispatch:warning
                "balance" => self.balance,
                "limit" => self.limit,
                _ => unreachable!(),
            }
        }
    }
}

fn main() {
    let account = bank::Account::open();
    println!("{} {}", account.read("balance"), account.read("limit"));
}
