//! Prints the query given as an argument in both forms, or shows what is wrong with it.

use jp_syntax::ast::Query;

fn main() {
    let text = std::env::args().nth(1).unwrap_or_else(|| r#"$["a"][?(@.b>1)]"#.to_owned());
    match text.parse::<Query>() {
        Ok(query) => println!("canonical: {query}\nshort:     {}", query.short()),
        Err(error) => eprintln!("{error}"),
    }
}
