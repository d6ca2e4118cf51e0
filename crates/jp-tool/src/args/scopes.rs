//! `--at` and `--inside`, which nest in the order in which they are written.

use clap::{Arg, ArgAction, ArgGroup, ArgMatches, Args, Command, FromArgMatches};
use jp_layout::LeanSort;

/// Each with its query, from the outermost.
#[derive(Debug)]
pub(crate) struct Scopes(pub(crate) Vec<(Scope, String)>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scope {
    At,
    Inside,
}

const OPTIONS: [(Scope, &str, &str); 2] = [
    (Scope::At, "at", "Edit each match of QUERY as if it were the document"),
    (Scope::Inside, "inside", "Edit the document that each string matched by QUERY holds"),
];

impl Args for Scopes {
    fn augment_args(command: Command) -> Command {
        let option = |(_, name, help): (Scope, &'static str, &'static str)| {
            Arg::new(name).long(name).value_name("QUERY").action(ArgAction::Append).help(help)
        };
        let group = ArgGroup::new("scope").args(OPTIONS.map(|(_, name, _)| name)).multiple(true);
        command.args(OPTIONS.map(option)).group(group)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Scopes {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut all = Vec::new();
        for (scope, name, _) in OPTIONS {
            let queries = matches.get_many::<String>(name).into_iter().flatten();
            let places = matches.indices_of(name).into_iter().flatten();
            all.extend(places.zip(queries).map(|(place, query)| (place, (scope, query.clone()))));
        }
        all.lean_sort_by_key(|(place, _)| *place);
        Ok(Self(all.into_iter().map(|(_, scope)| scope).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|scopes| *self = scopes)
    }
}
