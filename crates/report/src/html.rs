//! The report as one page that needs no other file.

use crate::board::board_duration;
use crate::tables::{Cell, NeverRun, Table};
use crate::wording::{duration, grouped, printable};
use crate::{Accelerator, LineProfile, Location, Profile};
use std::io;
use std::time::Duration;

const MAX_ROWS: usize = 500;
const MAX_RANGES: usize = 200;
/// The source is split into groups of this many lines, and the browser lays out only the groups
/// that are in view.
const LINES_PER_GROUP: usize = 200;
const HEAT_LEVELS: f64 = 8.0;

const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">"#;

/// Which time the source is shown with.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Shown {
    Sampled,
    Board,
}

impl Shown {
    fn time_of(self, line: &LineProfile) -> Duration {
        match self {
            Self::Sampled => line.time,
            Self::Board => line.board.work(),
        }
    }

    fn heading(self) -> &'static str {
        match self {
            Self::Sampled => "Time",
            Self::Board => "Board time",
        }
    }

    /// What the source is shaded by at first.
    fn shade(self) -> &'static str {
        match self {
            Self::Sampled => "count",
            Self::Board => "time",
        }
    }

    fn shade_choice(self) -> String {
        let mut html = String::from("<p class=\"choice\">Shade by\n");
        for (value, label) in [("count", "Count"), ("time", self.heading())] {
            let checked = if value == self.shade() {
                " checked"
            } else {
                ""
            };
            html += &format!(
                "<label><input type=\"radio\" name=\"shade\" value=\"{value}\"{checked} \
                 autocomplete=\"off\"> {}</label>\n",
                label.to_lowercase(),
            );
        }
        html + "<span class=\"never\">Lines that never ran look like this.</span></p>"
    }
}

impl Profile {
    pub fn html(&self) -> io::Result<String> {
        let title = escaped(&self.title());
        let style = include_str!("page/style.css");
        let mut page = format!("{HEAD}\n<title>{title}</title><style>\n{style}</style></head>\n");
        let shown = match self.board {
            Some(_) => Shown::Board,
            None => Shown::Sampled,
        };
        page += &format!("<body data-shade=\"{}\"><h1>{title}</h1>\n", shown.shade());
        for sentence in self.summary() {
            page += &format!("<p>{}</p>\n", escaped(&sentence));
        }
        page.extend(self.tables(MAX_ROWS).iter().map(table));
        if let Some(NeverRun { title, ranges }) = self.never_run_list(MAX_RANGES) {
            let links: Vec<String> = ranges.iter().map(linked).collect();
            let links = links.join(" ");
            page += &format!("<h2>{title}</h2><p class=\"stretches\">{links}</p>\n");
        }
        page +=
            "<h2>Flame graph</h2><p>Click a bar to zoom in, and the lowest one to zoom out.</p>\n";
        page += &format!("<div id=\"flames\">{}</div>\n", self.flame_graph_element()?);
        page += &format!("<h2>Source</h2>{}\n", shown.shade_choice());
        page += &self.shaded_source(shown);
        let script = include_str!("page/script.js");
        page += &format!("<script>\n{script}</script></body></html>\n");
        Ok(page)
    }

    fn shaded_source(&self, shown: Shown) -> String {
        let mut hottest = Hottest::default();
        for (_, line) in self.lines() {
            hottest.count = hottest.count.max(line.count.into());
            hottest.micros = hottest.micros.max(shown.time_of(line).as_micros());
        }
        let mut html = String::new();
        for (file, source) in self.files.iter().enumerate() {
            let name = escaped(&printable(&source.name));
            html += &format!(
                "<h3>{name}</h3><div class=\"source\"><div class=\"row headings\"><span>Line</span>\
                 <span>Count</span><span>{}</span><code>Source</code></div>\n",
                shown.heading(),
            );
            let first_numbers = (1..).step_by(LINES_PER_GROUP);
            for (group, first) in source.lines.chunks(LINES_PER_GROUP).zip(first_numbers) {
                html += &format!("<div class=\"group\" style=\"--lines:{}\">", group.len());
                for (line, number) in group.iter().zip(first..) {
                    let place = Location { file, line: number };
                    html += &source_row(place, line, &hottest, shown, self.accelerator);
                }
                html += "</div>";
            }
            html += "</div>\n";
        }
        html
    }
}

/// The highest count and the longest time of any line.
#[derive(Default)]
struct Hottest {
    count: u128,
    micros: u128,
}

/// The level of shading for a value: 0 for a value of 0, and otherwise 1 to 8. The square root
/// keeps lukewarm lines apart from cold ones.
fn heat(value: u128, highest: u128) -> u32 {
    let share = value as f64 / highest.max(1) as f64;
    (share.sqrt() * HEAT_LEVELS).ceil() as u32
}

fn source_row(
    place: Location,
    line: &LineProfile,
    hottest: &Hottest,
    shown: Shown,
    accelerator: Accelerator,
) -> String {
    let by_count = heat(line.count.into(), hottest.count);
    let time = shown.time_of(line);
    let by_time = heat(time.as_micros(), hottest.micros);
    let never = if line.never_ran() { " never" } else { "" };
    let count = if line.executable || line.count > 0 {
        grouped(line.count)
    } else {
        String::new()
    };
    let time = match shown {
        _ if time.is_zero() => String::new(),
        Shown::Sampled => duration(time),
        Shown::Board => board_duration(time),
    };
    let verdict = line.verdict.as_ref().map(|verdict| {
        let words = escaped(&verdict.words(accelerator));
        format!("<em class=\"{}\">{words}</em>", verdict.class())
    });
    format!(
        "<div id=\"{}\" class=\"row c{by_count} t{by_time}{never}\"><span>{}</span><span>{count}</span>\
         <span>{time}</span><code>{}</code>{}</div>\n",
        anchor(place),
        place.line,
        escaped(&printable(&line.text)),
        verdict.unwrap_or_default(),
    )
}

fn table(table: &Table) -> String {
    let title = escaped(&table.title);
    let mut html = format!("<h2>{title}</h2><div class=\"table\"><table><thead><tr>");
    for (heading, first) in table.headings.iter().zip(&table.rows[0]) {
        let class = if first.value.is_some() {
            " class=\"number\""
        } else {
            ""
        };
        html += &format!("<th{class}><button>{heading}</button></th>");
    }
    html += "</tr></thead><tbody>\n";
    for row in &table.rows {
        let cells: String = row.iter().map(table_cell).collect();
        html += &format!("<tr>{cells}</tr>\n");
    }
    html + "</tbody></table></div>\n"
}

fn table_cell(cell: &Cell) -> String {
    let content = linked(cell);
    match cell.value {
        Some(value) => format!("<td class=\"number\" data-value=\"{value}\">{content}</td>"),
        None => format!("<td>{content}</td>"),
    }
}

fn linked(cell: &Cell) -> String {
    match cell.link {
        Some(place) => format!("<a href=\"#{}\">{}</a>", anchor(place), escaped(&cell.text)),
        None => escaped(&cell.text),
    }
}

fn anchor(place: Location) -> String {
    format!("f{}-{}", place.file, place.line)
}

/// Escapes text for the content of an element. Quotes can stay, since no text of a program's goes
/// into an attribute.
fn escaped(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
}
