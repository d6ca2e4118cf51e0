//! The chart of the headline figures, as SVG.

use std::fmt::{self, Display};

/// How many times as fast as a peer jp does some work.
pub(crate) struct Bar {
    pub(crate) work: String,
    pub(crate) peer: String,
    pub(crate) ratio: f64,
}

const WIDTH: f64 = 800.0;
const ROW: f64 = 38.0;
const TOP: f64 = 62.0;
/// Where a ratio of one lies, and how far a factor of ten reaches.
const LEVEL: f64 = 420.0;
const DECADE: f64 = 170.0;

pub(crate) fn draw(bars: &[Bar]) -> impl Display {
    let x = |ratio: f64| LEVEL + DECADE * ratio.log10();
    let bottom = bars.iter().fold(TOP, |y, _| y + ROW);
    fmt::from_fn(move |f| {
        let size = format!(r#"width="{WIDTH}" height="{}""#, bottom + 12.0);
        writeln!(
            f,
            r#"<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="13">"#
        )?;
        writeln!(f, r#"<rect {size} fill="white"/>"#)?;
        writeln!(
            f,
            r#"<text x="16" y="26" font-weight="bold">How many times as fast jp is (logarithmic)</text>"#
        )?;
        for tick in [0.3, 1.0, 3.0, 10.0, 30.0, 100.0] {
            let x = x(tick);
            writeln!(f, r#"<path d="M{x:.0} {TOP}V{bottom}" stroke="gainsboro"/>"#)?;
            writeln!(
                f,
                r#"<text x="{x:.0}" y="{}" text-anchor="middle" fill="dimgray">{tick}x</text>"#,
                TOP - 8.0
            )?;
        }
        let mut y = TOP;
        for Bar { work, peer, ratio } in bars {
            let (end, colour) = (x(*ratio), if *ratio < 1.0 { "indianred" } else { "steelblue" });
            writeln!(f, r#"<text x="16" y="{}">{work}</text>"#, y + 16.0)?;
            writeln!(
                f,
                r#"<text x="16" y="{}" font-size="11" fill="dimgray">against {peer}</text>"#,
                y + 30.0
            )?;
            writeln!(
                f,
                r#"<path d="M{LEVEL} {}H{end:.0}" stroke="{colour}" stroke-width="18"/>"#,
                y + 19.0
            )?;
            writeln!(
                f,
                r#"<text x="{:.0}" y="{}">{ratio:.1}x</text>"#,
                end.max(LEVEL) + 6.0,
                y + 24.0
            )?;
            y += ROW;
        }
        writeln!(f, "</svg>")
    })
}
