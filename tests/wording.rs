//! What findings say will happen in each library, and what they advise.

mod support;

use support::{Finding, Project, manifest};

const CLAP: &str = r#"clap = { version = "4", features = ["derive"] }"#;
const DEBUG_ONLY: &str = "panics in a debug build, and finds nothing in a release build";

fn findings(dependency: &str, source: &str) -> Vec<Finding> {
    let project = Project::new([("Cargo.toml", manifest("2021", &[dependency]).as_str()), ("src/main.rs", source)]);
    project.lint(&["--only", "unknown-key,key-type-mismatch"]).unwrap().findings
}

#[track_caller]
fn only(findings: Vec<Finding>) -> Finding {
    let [finding] = <[Finding; 1]>::try_from(findings).unwrap();
    finding
}

/// The finding for `read`, in a command that has `settings` too. `jobs` is defined on line 4, and set up on line 5.
#[track_caller]
fn of_clap(settings: &str, read: &str) -> Finding {
    let source = format!(
        r#"use clap::{{Arg, ArgAction, ArgGroup, Command}};
        fn main() {{
            let matches = Command::new("pack").subcommand(Command::new("add"))
                .arg(Arg::new("jobs").long("jobs")
                    .num_args(1))
                .arg(Arg::new("loud").long("loud").action(ArgAction::Count))
                .group(ArgGroup::new("all").arg("jobs"))
                {settings}.get_matches();
            {read};
        }}"#
    );
    only(findings(CLAP, &source))
}

#[test]
fn redefining_what_a_command_lacks_panics_in_every_build() {
    for method in ["mut_arg", "mut_group", "mut_subcommand"] {
        let finding = of_clap(&format!(r#".{method}("missing", |it| it)"#), "");
        assert_eq!(finding.label.unwrap(), "panics whenever it runs", "{method}");
    }
}

#[test]
fn a_constraint_on_an_unknown_id_is_checked_only_in_a_debug_build() {
    let finding = of_clap(r#".arg(Arg::new("fast").conflicts_with("missing"))"#, "");
    assert_eq!(finding.label.unwrap(), "a debug build panics when the command is built");
}

#[test]
fn each_read_of_clap_says_how_it_fails() {
    for (read, label) in [
        (r#"matches.subcommand_matches("missing")"#, "panics in a debug build, and never matches in a release build"),
        (r#"if let Some(("missing", _)) = matches.subcommand() {}"#, "never matches"),
        (r#"matches.get_one::<String>("missing")"#, DEBUG_ONLY),
        (r#"matches.get_flag("missing")"#, "panics whenever it runs"),
        (r#"matches.try_get_one::<String>("missing").unwrap()"#, DEBUG_ONLY),
        (r#"matches.try_get_one::<String>("job").unwrap_or(None)"#, "never finds a value"),
        (r#"matches.try_get_one::<u8>("jobs").unwrap()"#, "panics whenever `jobs` has a value"),
        (r#"matches.try_get_one::<u8>("jobs").unwrap_or(None)"#, "fails whenever `jobs` has a value"),
        (r#"matches.get_one::<bool>("loud")"#, "panics whenever it runs"),
    ] {
        assert_eq!(of_clap("", read).label.unwrap(), label, "{read}");
    }
}

#[test]
fn an_action_that_is_not_known_may_leave_an_argument_without_a_value() {
    let settings = r#".arg(Arg::new("size").action(other::action()).value_parser(clap::value_parser!(u8)))"#;
    let finding = of_clap(settings, r#"matches.get_one::<u16>("size")"#);
    assert_eq!(finding.label.unwrap(), "panics whenever `size` has a value");
}

#[test]
fn clap_is_never_asked_to_store_what_it_cannot() {
    for (read, help) in [
        (r#"matches.get_one::<&str>("jobs")"#, "read it as `String`"),
        (r#"matches.get_one::<(u8, &str)>("jobs")"#, "read it as `String`"),
        (r#"matches.get_one::<Vec<&str>>("jobs")"#, "read it as `String`, with `get_many` for all its values"),
        (r#"matches.get_many::<Vec<String>>("jobs")"#, "read it as `String`"),
        (r#"matches.get_one::<Option<&str>>("jobs")"#, "read it as `String`: `get_one` adds the `Option` itself"),
        (r#"matches.get_one::<Box<str>>("jobs")"#, "read it as `String`, or store it as `Box<str>`"),
        (r#"matches.get_one::<usize>("loud")"#, "read it as `u8`"),
        (r#"matches.get_one::<String>("all")"#, "read it as `Id`"),
        (r#"matches.get_one::<u8>("jobs")"#, "read it as `String`, or store it as `u8`"),
    ] {
        assert_eq!(of_clap("", read).help.unwrap(), help, "{read}");
    }
}

#[test]
fn a_count_of_values_is_shown_only_where_it_decides_the_type() {
    let finding = of_clap("", r#"matches.get_one::<u8>("jobs")"#);
    assert_eq!((&*finding.related[0].message, finding.related[0].start.line), ("stored as `String` here", 4));
    let finding = of_clap(".arg(Arg::new(\"fast\").long(\"fast\")\n.num_args(0))", r#"matches.get_one::<u8>("fast")"#);
    assert_eq!((&*finding.related[0].message, finding.related[0].start.line), ("stored as `bool` here", 9));
}

#[test]
fn an_action_is_shown_only_where_it_decides_the_type() {
    for (action, line) in [("Set", 8), ("Append", 8), ("SetTrue", 9)] {
        let settings = format!(".arg(Arg::new(\"fast\").long(\"fast\")\n.action(ArgAction::{action}))");
        assert_eq!(of_clap(&settings, r#"matches.get_one::<u8>("fast")"#).related[0].start.line, line, "{action}");
    }
}

#[test]
fn redefining_an_argument_too_early_is_said_to_be_a_matter_of_order() {
    let finding = of_clap(r#".mut_arg("fast", |it| it).arg(Arg::new("fast"))"#, "");
    assert_eq!(finding.help.unwrap(), "add it before this call");
}

fn of_rocket(dependency: &str, parameter: &str) -> Vec<Finding> {
    let source = format!(
        r#"use rocket::State;
        struct Mailer;
        #[rocket::get("/")]
        fn mail(_mailer: {parameter}) {{}}
        fn main() {{}}"#
    );
    findings(dependency, &source)
}

#[test]
fn rocket_5_refuses_to_launch_even_for_optional_state() {
    for parameter in ["&State<Mailer>", "Option<&State<Mailer>>", "Result<&State<Mailer>, ()>"] {
        let finding = only(of_rocket(r#"rocket = "0.5.1""#, parameter));
        assert_eq!(finding.label.unwrap(), "Rocket refuses to launch with this route", "{parameter}");
    }
}

#[test]
fn rocket_4_answers_500_and_allows_optional_state() {
    for dependency in [r#"rocket = "0.4""#, r#"rocket = { git = "https://example.invalid/rocket" }"#] {
        assert_eq!(only(of_rocket(dependency, "State<Mailer>")).label.unwrap(), "every request gets HTTP 500");
        assert!(of_rocket(dependency, "Option<State<Mailer>>").is_empty());
    }
    assert!(of_rocket(r#"rocket = "^0.4.11""#, "Option<&State<Mailer>>").is_empty());
}

#[test]
fn a_handler_of_actix_web_is_never_asked_to_take_a_bare_value() {
    let source = "use actix_web::{App, web};
        struct Hits;
        async fn page(_hits: web::Data<Hits>) {}
        fn main() { App::new().app_data(Hits).route(\"/\", web::get().to(page)); }";
    let finding = only(findings(r#"actix-web = "4""#, source));
    assert_eq!(finding.label.unwrap(), "every request gets HTTP 500");
    assert_eq!(finding.help.unwrap(), "register it as `Data<Hits>`");
}

#[test]
fn a_type_from_a_missing_module_is_named_as_it_is_written() {
    let source = "mod history;
        use std::sync::{Arc, Mutex};
        #[tauri::command]
        fn undo(_history: tauri::State<Mutex<history::History>>) {}
        fn main() { tauri::Builder::default().manage(Arc::new(Mutex::new(history::History::default()))); }";
    let finding = only(findings(r#"tauri = "2""#, source));
    assert_eq!(finding.message, "`Arc<Mutex<History>>` is registered, but `Mutex<History>` is asked for");
}

#[test]
fn an_extension_that_a_handler_returns_is_said_to_be_for_the_response() {
    let source = "use axum::Extension;
        struct Cost;
        async fn price() -> (Extension<Cost>, ()) { (Extension(Cost), ()) }
        async fn page(_cost: Extension<Cost>) {}
        fn main() {}";
    let finding = only(findings(r#"axum = "0.8""#, source));
    assert_eq!(finding.message, "nothing registers `Cost` for requests");
    assert_eq!(finding.related[0].message, "`Cost` is registered here, but only for the response");
}
