//! Rule names as arguments, and `-A`, `-W` and `-D`, of which the last one wins.

use clap::builder::{PossibleValue, StringValueParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, Args, Command, Error, FromArgMatches};
use std::ffi::OsStr;
use unerase_project::{RuleLevel, nearest, unknown_rule};
use unerase_rules::{RULES, Rule, rule_named};

const WARNINGS: &str = "warnings";

const FLAGS: [(&str, char, RuleLevel, &str); 3] = [
    ("allow", 'A', RuleLevel::Allow, "Do not report this rule"),
    ("warn", 'W', RuleLevel::Warn, "Report this rule as a warning"),
    ("deny", 'D', RuleLevel::Deny, "Report this rule as an error; `-D warnings` makes any warning fail the run"),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Subject {
    Rule(&'static Rule),
    Warnings,
}

/// In the order given.
pub struct LevelFlags(Vec<(Subject, RuleLevel)>);

impl LevelFlags {
    pub fn of(&self, subject: Subject) -> Option<RuleLevel> {
        self.0.iter().rfind(|(other, _)| *other == subject).map(|(_, level)| *level)
    }
}

impl Args for LevelFlags {
    fn augment_args(command: Command) -> Command {
        command.args(FLAGS.map(|(name, short, _, help)| {
            let flag = Arg::new(name).long(name).short(short).help(help).help_heading("Rules");
            let values = flag.value_name("RULE").value_delimiter(',').action(ArgAction::Append);
            values.value_parser(SubjectParser).hide_possible_values(true)
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        LevelFlags::augment_args(command)
    }
}

impl FromArgMatches for LevelFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<LevelFlags, Error> {
        let mut flags = Vec::new();
        for (name, _, level, _) in FLAGS {
            let subjects = matches.get_many::<Subject>(name).into_iter().flatten().map(|subject| (*subject, level));
            flags.extend(matches.indices_of(name).into_iter().flatten().zip(subjects));
        }
        flags.sort_by_key(|(index, _)| *index);
        Ok(LevelFlags(flags.into_iter().map(|(_, flag)| flag).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), Error> {
        LevelFlags::from_arg_matches(matches).map(|flags| self.0.extend(flags.0))
    }
}

type PossibleValues<'a> = Option<Box<dyn Iterator<Item = PossibleValue> + 'a>>;

fn find_rule(name: &str) -> Result<&'static Rule, String> {
    rule_named(&name.trim().replace('_', "-")).ok_or_else(|| unknown_rule(name))
}

#[derive(Clone)]
pub struct RuleParser;

impl TypedValueParser for RuleParser {
    type Value = &'static Rule;

    fn parse_ref(&self, command: &Command, argument: Option<&Arg>, value: &OsStr) -> Result<&'static Rule, Error> {
        StringValueParser::new().try_map(|name| find_rule(&name)).parse_ref(command, argument, value)
    }

    fn possible_values(&self) -> PossibleValues<'_> {
        Some(Box::new(RULES.iter().map(|rule| rule.name.into())))
    }
}

#[derive(Clone)]
struct SubjectParser;

impl TypedValueParser for SubjectParser {
    type Value = Subject;

    fn parse_ref(&self, command: &Command, argument: Option<&Arg>, value: &OsStr) -> Result<Subject, Error> {
        let parse = |name: String| match find_rule(&name) {
            Ok(rule) => Ok(Subject::Rule(rule)),
            Err(_) if name == WARNINGS => Ok(Subject::Warnings),
            Err(_) if nearest(&name, [WARNINGS]).is_some() => Err(format!("did you mean `{WARNINGS}`?")),
            Err(message) => Err(message),
        };
        StringValueParser::new().try_map(parse).parse_ref(command, argument, value)
    }

    fn possible_values(&self) -> PossibleValues<'_> {
        Some(Box::new(RuleParser.possible_values()?.chain([WARNINGS.into()])))
    }
}
