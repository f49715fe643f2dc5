//! The Colour Maximite's sprite files.

use super::table::MAX_SPRITES;
use crate::colour::BLACK;
use crate::error::ensure;
use crate::{Canvas, Depth, Result, Rgb};

const MAX_SIDE: usize = 1280;

/// The first line of a file, which gives the size and the number of its sprites.
struct Header {
    width: usize,
    height: usize,
    count: usize,
}

/// Reads a line `width, count[, height]` and then rows of hexadecimal digits, each of which
/// `colour_of` turns into a colour. Lines that start with an apostrophe are comments, and a space
/// may stand for a comma.
pub fn parse_file(text: &[u8], colour_of: impl Fn(usize) -> Rgb) -> Result<Vec<Canvas>> {
    let text = hotline_text::decode(text);
    let mut lines = lines_without_comments(&text).peekable();
    let Header {
        width,
        height,
        count,
    } = lines
        .next()
        .and_then(parse_header)
        .ok_or("Invalid sprite file")?;
    ensure(count <= MAX_SPRITES, "Maximum of 64 sprites")?;
    let mut pictures = Vec::new();
    while pictures.len() < count && lines.peek().is_some() {
        let digit = |line: &[u8], x: usize| char::from(*line.get(x)?).to_digit(16);
        let digits = lines
            .by_ref()
            .take(height)
            .flat_map(|line| (0..width).map(move |x| digit(line, x)));
        let colours = digits.map(|digit| digit.map_or(BLACK, |digit| colour_of(digit as usize)));
        pictures.push(Canvas::from_colours(width, height, Depth::Rgb121, colours));
    }
    Ok(pictures)
}

/// The most memory that the pictures of [`parse_file`] take.
pub fn bytes_to_parse(text: &[u8]) -> u64 {
    let text = hotline_text::decode(text);
    let header = lines_without_comments(&text).next();
    match header.and_then(parse_header) {
        Some(header) if header.count <= MAX_SPRITES => {
            Canvas::bytes_for(header.width, header.height) * header.count as u64
        }
        _ => 0,
    }
}

fn lines_without_comments(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    hotline_text::lines(text).filter(|line| !line.starts_with(b"'"))
}

fn parse_header(line: &[u8]) -> Option<Header> {
    let before_comment = line.split(|&byte| byte == b'\'').next()?;
    let line = str::from_utf8(before_comment).ok()?;
    let words = line.split(|character: char| character == ',' || character.is_whitespace());
    let numbers: Vec<usize> = words
        .filter(|word| !word.is_empty())
        .map(|word| word.parse().ok())
        .collect::<Option<_>>()?;
    let header = match numbers[..] {
        [width, count] | [width, count, 0] => Header {
            width,
            height: width,
            count,
        },
        [width, count, height] => Header {
            width,
            height,
            count,
        },
        _ => return None,
    };
    let sides = 1..=MAX_SIDE;
    let fits = sides.contains(&header.width) && sides.contains(&header.height);
    fits.then_some(header)
}
