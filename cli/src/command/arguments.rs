//! The planner's parameters as options, and the options' values as the planner's.

use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, value_parser};
use gsketch_planner::front::{Kind, Parameter, Value};
use gsketch_planner::{Error, ErrorKind, Settings};

/// The parameters whose names are no letter, and which have one too.
const LETTERS: [(&str, char); 3] =
    [("output", 'o'), ("space_exponent", 'p'), ("max_set_size", 'd')];

/// The settings that bound what a command may use.
pub(super) const RESOURCES: [&str; 2] = ["threads", "memory"];

pub(super) fn usage(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::BadUsage, cause)
}

pub(super) fn bad_input(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::BadInput, cause)
}

/// How the parameter `name` is written on the command line.
pub(super) fn flag(name: &str) -> String {
    if name.len() == 1 { format!("-{name}") } else { format!("--{}", name.replace('_', "-")) }
}

/// `help` with flags for the names of `own` parameters and of settings.
pub(super) fn in_flags(help: &str, own: &[Parameter]) -> String {
    let names = own.iter().map(Parameter::name).chain(Settings::parameters().map(Parameter::name));
    let names = names.filter(|_| help.contains('`'));
    names.fold(help.to_owned(), |help, name| help.replace(&format!("`{name}`"), &flag(name)))
}

/// The option for `parameter`, whose help may name the `own` ones of its problem.
pub(super) fn option(parameter: &Parameter, own: &[Parameter]) -> Arg {
    let name = parameter.name();
    let arg =
        Arg::new(name).help(in_flags(parameter.help(), own)).required(parameter.is_required());
    let arg = match name.parse::<char>() {
        Ok(letter) => arg.short(letter),
        Err(_) => {
            let letter = LETTERS.iter().find(|it| it.0 == name).map(|it| it.1);
            arg.long(name.replace('_', "-")).short(letter)
        }
    };
    let valued = |arg: Arg| arg.value_names(parameter.placeholder().split(' '));
    match parameter.kind() {
        Kind::Switch => arg.action(ArgAction::SetTrue),
        Kind::Path => valued(arg).value_parser(value_parser!(PathBuf)),
        Kind::Pairs => valued(arg).action(ArgAction::Append),
        Kind::Numbers => {
            valued(arg).action(ArgAction::Append).value_delimiter(',').allow_negative_numbers(true)
        }
        _ => valued(arg).allow_hyphen_values(parameter.placeholder() == "WORDS"),
    }
}

/// The heading under which a setting is listed.
fn heading(name: &str) -> &'static str {
    match name {
        "output" => "Output",
        _ if Settings::is_of_input(name) => "Input (detected unless given)",
        _ => "Solving",
    }
}

/// The options for the settings that are `wanted`.
pub(super) fn setting_options(wanted: impl Fn(&str) -> bool) -> impl Iterator<Item = Arg> {
    let chosen = Settings::parameters().filter(move |setting| wanted(setting.name()));
    chosen.map(|setting| option(setting, &[]).help_heading(heading(setting.name())))
}

/// The values in `matches` of those `parameters` that were given.
pub(crate) fn values<'p>(
    matches: &ArgMatches,
    parameters: impl IntoIterator<Item = &'p Parameter>,
) -> Result<Vec<(&'static str, Value)>, Error> {
    let mut values = Vec::new();
    for parameter in parameters {
        let name = parameter.name();
        let Ok(Some(words)) = matches.try_get_raw(name) else { continue };
        let mut texts = words.clone().map(|word| Value::Text(word.to_string_lossy().into()));
        let value = match parameter.kind() {
            Kind::Switch => Some(Value::Switch(matches.get_flag(name))),
            Kind::Path => words.clone().next().map(|word| Value::Path(word.into())),
            Kind::Column => texts.next().map(column).transpose()?,
            Kind::Numbers => Some(Value::List(texts.collect())),
            Kind::Pairs => {
                let ends = Vec::from_iter(texts);
                Some(Value::List(ends.chunks(2).map(|pair| Value::List(pair.to_vec())).collect()))
            }
            _ => texts.next(),
        };
        values.extend(value.map(|value| (name, value)));
    }
    Ok(values)
}

/// On the command line, digits are a column's position from 1.
fn column(word: Value) -> Result<Value, Error> {
    match word.to_string().parse::<usize>() {
        Ok(0) => Err(usage("columns are counted from 1")),
        Ok(number) => Ok(Value::Position(number - 1)),
        Err(_) => Ok(word),
    }
}

/// The settings that are `wanted`, as `matches` has them. Their threads become the process's.
pub(super) fn settings(
    matches: &ArgMatches,
    wanted: impl Fn(&str) -> bool,
) -> Result<Settings, Error> {
    let chosen = Settings::parameters().filter(|setting| wanted(setting.name()));
    let mut settings = Settings::new();
    values(matches, chosen)?.iter().try_for_each(|(name, value)| settings.assign(name, value))?;
    settings.share_threads().map(|()| settings)
}
